import { constant } from './evaluate.js';
import { parseExpression } from './expression.js';
import type { Pass } from './pass.js';
import { type Origin, SourceError, type SourceLine } from './source.js';
import { isSymbolName, operandsOf, type Statement } from './statement.js';

type Test = (pass: Pass, statement: Statement) => boolean;

function comparison(holds: (value: number) => boolean): Test {
  return (pass, statement) => holds(constant(pass, parseExpression(operandsOf(statement, 1)[0])));
}

const isDefined: Test = (pass, statement) => {
  const [{ text, column }] = operandsOf(statement, 1);
  if (!isSymbolName(text)) throw new SourceError(`${statement.mnemonic} takes a name`, column);
  return pass.symbols.entries.has(text);
};

const tests = new Map<string, Test>([
  ['ifeq', comparison((value) => value === 0)],
  ['ifne', comparison((value) => value !== 0)],
  ['iflt', comparison((value) => value < 0)],
  ['ifle', comparison((value) => value <= 0)],
  ['ifgt', comparison((value) => value > 0)],
  ['ifge', comparison((value) => value >= 0)],
  ['ifp1', () => true],
  ['ifdef', isDefined],
  ['ifndef', (pass, statement) => !isDefined(pass, statement)],
]);

export const conditionalNames: ReadonlySet<string> = new Set([...tests.keys(), 'else', 'endc']);

interface OpenConditional {
  /** `ignored`: neither branch is assembled. */
  state: 'taken' | 'skipped' | 'ignored';
  line: SourceLine;
  column: number;
  origin?: Origin;
}

/** The conditionals that are open, and whether they let the current line through. */
export class Conditionals {
  private readonly open: OpenConditional[] = [];

  constructor(private readonly pass: Pass) {}

  get assembling(): boolean {
    return (this.open.at(-1)?.state ?? 'taken') === 'taken';
  }

  run(statement: Statement): void {
    const { mnemonic, operation } = statement;
    const test = tests.get(mnemonic);
    const innermost = this.open.at(-1);
    if (this.assembling) this.pass.begin(statement);
    if (test) this.start(statement, test);
    else if (!innermost) this.pass.warn(`${mnemonic} without an if`, operation.column);
    else if (mnemonic === 'endc') this.open.pop();
    else if (innermost.state !== 'ignored') {
      innermost.state = innermost.state === 'taken' ? 'skipped' : 'taken';
    }
  }

  reportUnclosed(): void {
    for (const { line, origin, column, state } of this.open) {
      Object.assign(this.pass, { line, origin });
      // r68 says nothing; it matters only if the rest of the source was left out.
      this.pass[state === 'taken' ? 'warn' : 'error']('this conditional has no endc', column);
    }
  }

  private start(statement: Statement, test: Test): void {
    const { line, origin } = this.pass;
    const { assembling } = this;
    const { column } = statement.operation;
    const conditional: OpenConditional = { state: 'ignored', line, column, origin };
    this.open.push(conditional);
    if (assembling) conditional.state = test(this.pass, statement) ? 'taken' : 'skipped';
  }
}
