import { type Expression, parseExpression } from '../expression.js';
import { SourceError } from '../source.js';
import { anyQuoted, type Field, splitList, subfield } from '../statement.js';

export type Mode =
  | 'dataRegister'
  | 'addressRegister'
  | 'indirect'
  | 'postincrement'
  | 'predecrement'
  | 'displacement'
  | 'indexed'
  | 'absoluteWord'
  | 'absoluteLong'
  | 'pcDisplacement'
  | 'pcIndexed'
  | 'immediate'
  | 'registerList'
  | 'registerPair'
  | 'indirectPair'
  | 'statusRegister';

export interface Displacement {
  value: Expression;
  /** As written: `4.w`, `(label).l`. */
  size?: 'w' | 'l';
}

/** The parts of the modes that have an index word. */
export interface Indexing {
  base?: Displacement;
  /** No base register, or `zpc`. */
  baseSuppressed: boolean;
  index?: { register: number; isLong: boolean; scale: number };
  /** The displacement stood inside the brackets, as in the 68020's syntax. */
  isExtended: boolean;
  memory?: { outer?: Displacement; indexAfter: boolean };
}

export interface Operand {
  mode: Mode;
  /** In lower case. */
  text: string;
  column: number;
  /** 0 to 7 are d0 to d7, and 8 to 15 a0 to a7. */
  register: number;
  /** The displacement, address or immediate value; zero where there is none. */
  value: Expression;
  /** All the registers of a list or pair, or the one register. */
  registers: number[];
  indexing?: Indexing;
  bitField?: { offset: Operand; width: Operand };
}

export const firstAddressRegister = 8;
const stackPointer = 15;

function registerNumber(text: string): number | undefined {
  const match = /^%?(?:([ad])([0-7])|s?sp)$/i.exec(text);
  if (!match) return undefined;
  if (!match[1]) return stackPointer;
  return Number(match[2]) + (match[1].toLowerCase() === 'a' ? firstAddressRegister : 0);
}

function operand(field: Field, mode: Mode, parts: Partial<Operand> = {}): Operand {
  const { column } = field;
  const registers = parts.registers ?? [parts.register ?? 0];
  return {
    mode,
    text: field.text.toLowerCase().replace(/^%/, ''),
    column,
    register: registers[0],
    value: parts.value ?? { kind: 'number', value: 0, column },
    registers,
    indexing: parts.indexing,
    bitField: undefined,
  };
}

export function parseOperand(field: Field): Operand {
  const { text } = field;
  const register = registerNumber(text);
  if (register !== undefined) {
    const mode = register < firstAddressRegister ? 'dataRegister' : 'addressRegister';
    return operand(field, mode, { register });
  }
  if (text.startsWith('#')) {
    return operand(field, 'immediate', { value: parseExpression(subfield(field, 1)) });
  }
  if (/^%?(sr|ccr|usp)$/i.test(text)) return operand(field, 'statusRegister');
  return (
    withBitField(field) ??
    addressRegisterMode(field) ??
    registerGroup(field) ??
    bracketedMode(field) ??
    absoluteMode(field)
  );
}

function withBitField(field: Field): Operand | undefined {
  const match = /^([^{}]+)\{([^{}:]+):([^{}:]+)\}$/.exec(field.text);
  if (!match) return undefined;
  const [, address, offset] = match;
  const widthStart = address.length + offset.length + 2;
  const bitField = {
    offset: parseOperand(subfield(field, address.length + 1, widthStart - 1)),
    width: parseOperand(subfield(field, widthStart, -1)),
  };
  return { ...parseOperand(subfield(field, 0, address.length)), bitField };
}

function addressRegisterMode(field: Field): Operand | undefined {
  const [, minus, name = '', plus] = /^(-?)\(([%\w]+)\)(\+?)$/.exec(field.text) ?? [];
  const register = registerNumber(name);
  if (register === undefined || register < firstAddressRegister || (minus && plus))
    return undefined;
  if (minus) return operand(field, 'predecrement', { register });
  return operand(field, plus ? 'postincrement' : 'indirect', { register });
}

/** `d0-d3/a0`, `d0:d1` or `(a0):(a1)`. */
function registerGroup(field: Field): Operand | undefined {
  if (!/[-/:]/.test(field.text)) return undefined;
  const indirect = /^\((.+)\):\((.+)\)$/.exec(field.text)?.slice(1);
  const pair = (indirect ?? field.text.split(':')).map(registerNumber);
  if (pair.length === 2 && pair.every((register) => register !== undefined)) {
    return operand(field, indirect ? 'indirectPair' : 'registerPair', { registers: pair });
  }
  const registers = [];
  for (const range of field.text.split('/')) {
    // The end of a range may drop its letter: d0-7.
    const ends = range.replace(/^([ad])([0-7])-(?=[0-7]$)/i, '$1$2-$1').split('-');
    const [first, last] = [registerNumber(ends[0]), registerNumber(ends.at(-1) ?? '')];
    if (first === undefined || last === undefined || ends.length > 2) return undefined;
    if (last < first) throw new SourceError(`${range} runs backwards`, field.column);
    for (let register = first; register <= last; register++) registers.push(register);
  }
  return operand(field, 'registerList', { registers });
}

function absoluteMode(field: Field): Operand {
  const { value, size } = parseDisplacement(field);
  return operand(field, size === 'w' ? 'absoluteWord' : 'absoluteLong', { value });
}

function parseDisplacement(field: Field): Displacement {
  const size = /.\.([wl])$/i.exec(field.text)?.[1].toLowerCase() as Displacement['size'];
  return { value: parseExpression(size ? subfield(field, 0, -2) : field), size };
}

/** What stands between the commas of one pair of brackets. */
interface Components {
  displacement?: Displacement;
  base?: number | 'pc' | 'zpc';
  index?: Indexing['index'];
}

/** The modes that end in brackets with a register inside: `4(a0)`, `([4,a0],d0.w*2,8)`. */
function bracketedMode(field: Field): Operand | undefined {
  const open = lastGroupStart(field.text);
  if (open === undefined) return undefined;
  const fields = splitList(subfield(field, open + 1, -1));
  const [first] = fields;
  if (open === 0 && first && /^\[.*\]$/.test(first.text)) return memoryIndirect(field, fields);
  if (!fields.some(({ text }) => baseRegister(text) !== undefined || indexPattern.test(text))) {
    return undefined;
  }
  const prefix = open > 0 ? parseDisplacement(subfield(field, 0, open)) : undefined;
  const { displacement, base, index } = components(fields, { displacement: prefix });
  if (!index && base !== undefined && base !== 'zpc' && displacement?.size !== 'l') {
    const value = displacement?.value;
    if (base === 'pc') return operand(field, 'pcDisplacement', { value });
    return operand(field, 'displacement', { register: base, value });
  }
  return indexedMode(field, { displacement, base, index }, { isExtended: open === 0 });
}

function memoryIndirect(field: Field, [first, ...rest]: Field[]): Operand {
  const inner = components(splitList(subfield(first, 1, -1)), {});
  // Outside the square brackets, an address register can only be the index.
  const outer = components(rest, { base: 'pc', index: inner.index });
  const memory = { outer: outer.displacement, indexAfter: outer.index !== inner.index };
  return indexedMode(field, { ...inner, index: outer.index }, { isExtended: true, memory });
}

function indexedMode(
  field: Field,
  { displacement, base, index }: Components,
  form: Pick<Indexing, 'isExtended' | 'memory'>,
): Operand {
  const baseSuppressed = base === undefined || base === 'zpc';
  const indexing = { ...form, base: displacement, baseSuppressed, index };
  if (typeof base === 'string') return operand(field, 'pcIndexed', { indexing });
  return operand(field, 'indexed', { register: base, indexing });
}

const indexPattern = /^(%?(?:[ad][0-7]|sp))(?:\.([wl]))?(?:\*(\d+))?$/i;
const scales = [1, 2, 4, 8];

function baseRegister(text: string): Components['base'] {
  if (/^%?pcr?$/i.test(text)) return 'pc';
  if (/^%?zpc$/i.test(text)) return 'zpc';
  const register = registerNumber(text);
  return register !== undefined && register >= firstAddressRegister ? register : undefined;
}

function components(fields: Field[], found: Components): Components {
  for (const field of fields.filter(({ text }) => text !== '')) {
    const base = baseRegister(field.text);
    const [, name, size, factor = '1'] = indexPattern.exec(field.text) ?? [];
    const register = name ? registerNumber(name) : undefined;
    if (base !== undefined && found.base === undefined) found.base = base;
    else if (register !== undefined && !found.index) {
      const scale = scales.indexOf(Number(factor));
      if (scale < 0) throw new SourceError('the scale must be 1, 2, 4 or 8', field.column);
      found.index = { register, isLong: size?.toLowerCase() !== 'w', scale };
    } else if (base === undefined && register === undefined && !found.displacement) {
      found.displacement = parseDisplacement(field);
    } else throw new SourceError(`no addressing mode has room for ${field.text}`, field.column);
  }
  return found;
}

/** Where the brackets that end the text open. */
function lastGroupStart(text: string): number | undefined {
  if (!text.endsWith(')')) return undefined;
  const plain = text.replace(anyQuoted, (quoted) => '"'.repeat(quoted.length));
  for (let position = plain.length - 1, depth = 0; position >= 0; position--) {
    if (plain[position] === ')') depth++;
    else if (plain[position] === '(' && --depth === 0) return position;
  }
  return undefined;
}
