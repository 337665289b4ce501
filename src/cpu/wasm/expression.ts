// Expressions over 32-bit integers, written as in C: i32`${left} + ${right} >> 1`.
import { codeOf, type Code, type Value } from './encoding.js';

/** By rising precedence. A `u` makes an operator unsigned, and comparisons give 0 or 1. */
const binaryOperators: Record<string, string | undefined>[] = [
  { '|': '\x72' },
  { '^': '\x73' },
  { '&': '\x71' },
  { '==': '\x46', '!=': '\x47' },
  { '<': '\x48', '<u': '\x49', '>': '\x4a', '<=': '\x4c', '<=u': '\x4d' },
  { '<<': '\x74', '>>': '\x75', '>>u': '\x76' },
  { '+': '\x6a', '-': '\x6b' },
  { '*': '\x6c', '/': '\x6d', '/u': '\x6e', '%u': '\x70' },
];

const prefixOperators: Record<string, string | undefined> = {
  '!': '\x45',
  '~': `${codeOf(-1)}\x73`,
  clz: '\x67',
  ctz: '\x68',
  extend8: '\xc0',
  extend16: '\xc1',
};

const hole = '@';

/** Postfix order keeps the operands in theirs, so a template is the bytes that go between them. */
function parse(template: TemplateStringsArray): string[] {
  const text = template.join(hole);
  const tokens: string[] = text.match(/!=|[@()~!]|[^@()~!\s]+/g) ?? [];
  const pieces = [''];
  const add = (bytes: string) => (pieces[pieces.length - 1] += bytes);

  function operand(): void {
    const token = tokens.shift() ?? '';
    const prefix = prefixOperators[token];
    if (token === hole) pieces.push('');
    else if (prefix) {
      operand();
      add(prefix);
    } else if (token === '(') {
      operation(0);
      if (tokens.shift() !== ')') throw new Error(`no closing parenthesis in ${text}`);
    } else if (/^\d/.test(token)) add(codeOf(Number(token)));
    else throw new Error(`no operand at "${token}" in ${text}`);
  }

  function operation(rank: number): void {
    if (rank === binaryOperators.length) return operand();
    operation(rank + 1);
    for (let opcode; (opcode = binaryOperators[rank][tokens[0]]); add(opcode)) {
      tokens.shift();
      operation(rank + 1);
    }
  }

  operation(0);
  if (tokens.length > 0) throw new Error(`no operator at "${tokens[0]}" in ${text}`);
  return pieces;
}

const parsed = new Map<TemplateStringsArray, string[]>();

export function i32(template: TemplateStringsArray, ...values: Value[]): Code {
  let pieces = parsed.get(template);
  if (!pieces) parsed.set(template, (pieces = parse(template)));
  let code = pieces[0];
  for (let index = 0; index < values.length; index++) {
    code += codeOf(values[index]) + pieces[index + 1];
  }
  return code as Code;
}

/** All three are worked out. */
export function select(condition: Value, then: Value, otherwise: Value): Code {
  return `${codeOf(then)}${codeOf(otherwise)}${codeOf(condition)}\x1b` as Code;
}

export type Sign = 'signed' | 'unsigned';

const i64 = {
  signed: '\xac',
  unsigned: '\xad',
  mul: '\x7e',
  shift32: '\x42\x20\x88',
  wrap: '\xa7',
};

/** The upper half of a 64-bit product. */
export function highProduct(left: Value, right: Value, sign: Sign): Code {
  const product = codeOf(left) + i64[sign] + codeOf(right) + i64[sign] + i64.mul;
  return (product + i64.shift32 + i64.wrap) as Code;
}
