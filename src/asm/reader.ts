import { explain, Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import { conditionalNames, Conditionals } from './conditionals.js';
import { directives } from './directives.js';
import { constantIn } from './evaluate.js';
import { parseExpression } from './expression.js';
import { assembleInstruction } from './instructions/assemble-instruction.js';
import { instructionSet } from './instructions/instruction-set.js';
import { limits } from './limits.js';
import type { Listing } from './listing.js';
import { type Macro, macroArguments, substitution } from './macro.js';
import type { Pass } from './pass.js';
import { type IncludedFiles, readable, SourceError, type SourceLine } from './source.js';
import { operandsOf, parseStatement, type Statement } from './statement.js';
import { absolute, inSection } from './value.js';

/** A limit was passed, and reading on would only repeat it. */
class Runaway extends SourceError {}

/** What the passes over one source share. */
export interface Reading {
  lines: SourceLine[];
  files: IncludedFiles;
  /** By the line's text. */
  statements: Map<string, Statement>;
}

interface Cursor {
  lines: readonly SourceLine[];
  next: number;
}

const blockEnds = { macro: 'endm', rept: 'endr' } as const;

/** Takes a pass through the source, following its conditionals, macros, repeats and `use`. */
export class Reader {
  /** The pass met a limit and stopped. */
  gaveUp = false;
  /** A file could not be used, so many names may be undefined for that one cause. */
  lacksFile = false;
  private readonly conditionals: Conditionals;
  private readonly macros = new Map<string, Macro>();
  private readonly added = { lines: 0, text: 0 };
  private macroCalls = 0;
  private ended = false;

  constructor(
    private readonly reading: Reading,
    private readonly pass: Pass,
    private readonly listing?: Listing,
  ) {
    this.conditionals = new Conditionals(pass);
  }

  readAll(): void {
    this.read(this.reading.lines);
    if (!this.ended) this.conditionals.reportUnclosed();
  }

  private read(lines: readonly SourceLine[]): void {
    const { pass } = this;
    for (const cursor = { lines, next: 0 }; cursor.next < lines.length && !this.ended;) {
      pass.line = lines[cursor.next++];
      const statement = this.parse(pass.line);
      const isConditional = conditionalNames.has(statement.mnemonic);
      const { assembling } = this.conditionals;
      const entry = this.listing?.open(pass, statement, isConditional || !assembling);
      try {
        pass.location = inSection(pass.section, pass.output.length);
        if (isConditional) this.conditionals.run(statement);
        else if (assembling) this.run(statement, cursor);
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
        if (error instanceof Runaway) {
          this.ended = this.gaveUp = true;
          return pass.giveUp(error.message, error.column);
        }
        pass.error(error.message, error.column);
        // Its label is defined all the same, so that no further errors come of it.
        if (!pass.symbols.entries.has(statement.label ?? '')) pass.define(statement, absolute(0));
      }
      if (entry) this.listing?.close(entry, pass);
    }
  }

  private parse({ text }: SourceLine): Statement {
    const { statements } = this.reading;
    const statement = statements.get(text) ?? parseStatement(text);
    // Kept for the later passes, but for lines that a macro made and may never make again.
    if (!this.pass.origin?.inMacro) statements.set(text, statement);
    return statement;
  }

  private run(statement: Statement, cursor: Cursor): void {
    const { pass } = this;
    const { mnemonic, operation } = statement;
    if (operation.text === '') return pass.begin(statement);
    if (statement.rest.text.length > limits.lineLength) {
      throw new Runaway(`a line may have ${limits.lineLength} characters`, operation.column);
    }
    if (pass.output.length > limits.sectionSize) {
      throw new Runaway(
        `a section may have ${limits.sectionSize / 1024 ** 2} MiB`,
        operation.column,
      );
    }
    if (mnemonic === 'macro') return this.defineMacro(statement, cursor);
    const macro = this.macros.get(operation.text);
    if (macro) return this.call(macro, statement);
    const directive = directives.get(mnemonic);
    if (directive) return directive(pass, statement);
    const forms = instructionSet().get(mnemonic);
    if (forms) return assembleInstruction(pass, statement, forms);
    pass.begin(statement);
    if (mnemonic === 'rept') this.repeat(statement, cursor);
    else if (mnemonic === 'use') this.use(statement);
    else if (mnemonic === 'end') this.ended = true;
    else pass.error(() => this.whyUnknown(statement), operation.column);
  }

  private whyUnknown({ mnemonic, operation, label }: Statement): string {
    const opener = Object.entries(blockEnds).find(([, end]) => end === mnemonic)?.[0];
    if (opener) return `${mnemonic} without a ${opener}`;
    const known = [
      ...instructionSet().keys(),
      ...directives.keys(),
      ...conditionalNames,
      ...this.macros.keys(),
    ];
    if (label !== undefined && [...known, 'use'].includes(label.toLowerCase().split('.')[0])) {
      return `"${label}" is in the first column, which makes it a label; indent it`;
    }
    const name = operation.text.slice(0, 40);
    return `"${name}" is no instruction, directive or macro${didYouMean(mnemonic, known)}`;
  }

  private defineMacro(statement: Statement, cursor: Cursor): void {
    const body = this.takeBlock('macro', statement, cursor);
    const name = statement.label;
    if (name === undefined) throw new SourceError('macro needs a name in the first column', 0);
    this.macros.set(name, { name, body });
    this.listing?.addDefinition(
      this.pass,
      cursor.lines.slice(cursor.next - body.length - 1, cursor.next),
    );
  }

  private call({ name, body }: Macro, statement: Statement): void {
    this.pass.begin(statement);
    const given = macroArguments(statement);
    const substitute = substitution(given, ++this.macroCalls);
    const longest = given.reduce((most, { length }) => Math.max(most, length), 0);
    const lines = body.map((line) => {
      if (!line.text.includes('\\')) return line;
      if (line.text.length * longest > limits.addedText) throw this.tooMuchText(statement);
      return { ...line, text: substitute(line.text) };
    });
    this.readNested(lines, statement, `in macro ${name}, called`, true);
  }

  private repeat(statement: Statement, cursor: Cursor): void {
    const body = this.takeBlock('rept', statement, cursor);
    const expression = parseExpression(operandsOf(statement, 1)[0]);
    const count = constantIn(this.pass, expression, [-(2 ** 31), limits.addedLines], 'the count');
    for (let round = 1; round <= count && !this.ended; round++) {
      this.readNested(body, statement, `in round ${round} of the rept`);
    }
  }

  private use(statement: Statement): void {
    const { text, column } = statement.rest;
    const match = /^<([^>)]+)[>)]|^"([^"]+)"|^[^ \t]+/.exec(text);
    if (!match) throw new SourceError('use takes the name of a file', column);
    const name = match[1] ?? match[2] ?? match[0];
    let lines;
    try {
      lines = this.reading.files.find(readable(name), text[0] === '<', this.pass.line.file);
    } catch (error) {
      throw error instanceof Os9Error ? new SourceError(explain(error), column) : error;
    } finally {
      this.lacksFile ||= !lines;
    }
    if (!lines) throw new SourceError(`cannot find ${name}; name its folder with -u`, column);
    this.readNested(lines, statement, 'in the file used');
  }

  /** The lines up to the block's end, which the cursor then passes. */
  private takeBlock(opener: keyof typeof blockEnds, statement: Statement, cursor: Cursor) {
    const start = cursor.next;
    for (let depth = 1; cursor.next < cursor.lines.length;) {
      const { mnemonic } = this.parse(cursor.lines[cursor.next++]);
      if (mnemonic === opener) depth++;
      else if (mnemonic === blockEnds[opener] && --depth === 0) {
        return cursor.lines.slice(start, cursor.next - 1);
      }
    }
    throw new SourceError(`this ${opener} has no ${blockEnds[opener]}`, statement.operation.column);
  }

  private readNested(lines: SourceLine[], statement: Statement, step: string, isMacro = false) {
    const { pass, added } = this;
    const { line, origin: outer } = pass;
    const depth = (outer?.depth ?? 0) + 1;
    if (depth > limits.nesting) {
      const message = `macros and use files nest more than ${limits.nesting} deep; does one call itself?`;
      throw new Runaway(message, statement.operation.column);
    }
    added.lines += lines.length + 1;
    added.text += lines.reduce((total, { text }) => total + text.length, 0);
    if (added.lines > limits.addedLines || added.text > limits.addedText) {
      throw this.tooMuchText(statement);
    }
    pass.origin = { line, step, depth, outer, inMacro: isMacro || (outer?.inMacro ?? false) };
    this.read(lines);
    Object.assign(pass, { line, origin: outer });
  }

  private tooMuchText({ operation }: Statement): Runaway {
    const most = `${limits.addedLines} lines or ${limits.addedText / 1024 ** 2} MiB`;
    return new Runaway(`macros, repeats and use files add more than ${most}`, operation.column);
  }
}
