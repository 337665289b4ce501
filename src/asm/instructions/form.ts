import type { Encoder } from './encoder.js';
import type { Mode, Operand } from './operand.js';
import type { Family } from './processors.js';

/** Whether an operand may stand in a place. */
export type Pattern = (operand: Operand) => boolean;

/** One way to write an instruction. The first form that fits a statement encodes it. */
export interface Form {
  /** The suffixes allowed, the default first. */
  sizes: string;
  operands: readonly Pattern[];
  encode: (encoder: Encoder, ...operands: Operand[]) => void;
  /** Absent when every processor has it. */
  family?: Family;
}

export type FormTable = Record<string, Form[]>;

export function form(sizes: string, operands: Pattern[], encode: Form['encode']): Form {
  return { sizes, operands, encode };
}

export function only(family: Family, ...forms: Form[]): Form[] {
  return forms.map((each) => ({ ...each, family }));
}

/** An instruction without operands. */
export function implied(...words: number[]): Form {
  return form('w', [], (encoder) => encoder.words(...words));
}

/** A table with an entry for each name of `codes`. */
export function tableOf<Code>(
  codes: Record<string, Code>,
  forms: (code: Code) => Form[],
  spell = (name: string) => name,
): FormTable {
  return Object.fromEntries(
    Object.entries(codes).map(([name, code]) => [spell(name), forms(code)]),
  );
}

export function modes(...allowed: Mode[]): Pattern {
  return ({ mode, bitField }) => !bitField && allowed.includes(mode);
}

export function either(...patterns: Pattern[]): Pattern {
  return (operand) => patterns.some((pattern) => pattern(operand));
}

/** A special register, which is a name like any other outside its own instructions. */
export function named(...names: string[]): Pattern {
  return ({ text }) => names.includes(text);
}

// The classes of addressing modes, under the names that Motorola's manual gives them.
export const dataRegister = modes('dataRegister');
export const addressRegister = modes('addressRegister');
export const anyRegister = either(dataRegister, addressRegister);
export const indirect = modes('indirect');
export const postincrement = modes('postincrement');
export const predecrement = modes('predecrement');
export const immediate = modes('immediate');
export const address = modes('absoluteLong');
export const pcRelative = modes('pcDisplacement', 'pcIndexed');
export const controlAlterable = modes(
  'indirect',
  'displacement',
  'indexed',
  'absoluteWord',
  'absoluteLong',
);
export const control = either(controlAlterable, pcRelative);
export const memoryAlterable = either(controlAlterable, postincrement, predecrement);
export const dataAlterable = either(dataRegister, memoryAlterable);
export const data = either(dataAlterable, pcRelative, immediate);
export const anyAddress = either(data, addressRegister);
export const dataRegisterPair: Pattern = ({ mode, registers }) =>
  mode === 'registerPair' && registers.every((register) => register < 8);

/** A register's number in bits 0 to 2 of a word. */
export const low = ({ register }: Operand) => register & 7;

/** A register's number in bits 9 to 11. */
export const high = (operand: Operand) => low(operand) << 9;

/** A data or address register in bits 12 to 15 of an extension word. */
export const top = ({ register }: Operand) => register << 12;

export const conditionCodes = {
  t: 0,
  f: 1,
  hi: 2,
  ls: 3,
  cc: 4,
  hs: 4,
  cs: 5,
  lo: 5,
  ne: 6,
  eq: 7,
  vc: 8,
  vs: 9,
  pl: 10,
  mi: 11,
  ge: 12,
  lt: 13,
  gt: 14,
  le: 15,
};
