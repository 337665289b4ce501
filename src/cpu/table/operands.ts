import {
  bits,
  choose,
  equals,
  isKnown,
  i32,
  plus,
  signExtended,
  type Size,
  type Value,
} from '../code.js';
import { from68020AndCpu32, type CpuModel } from '../models.js';
import { slots } from '../core/layout.js';

/** Registers are numbered 0-7 for d0-d7 and 8-15 for a0-a7. */
export type Operand =
  | { kind: 'data' | 'address' | 'indirect' | 'postincrement' | 'predecrement'; register: Value }
  | { kind: 'displaced'; register: Value; displacement: Value }
  | Indexed
  | { kind: 'absolute'; address: Value; size: Size }
  | { kind: 'relative' | 'target'; address: Value }
  | { kind: 'immediate'; value: Value; size?: Size }
  | { kind: 'named'; name: (extension: number) => string };

export interface Indexed {
  kind: 'indexed';
  /** None when the base is the PC, which is then `origin`. */
  register?: Value;
  origin: Value;
  extension: Value;
  /** The low byte of a full extension word; 0 for a brief one. */
  options: Value;
  scale: Value;
  displacement: Value;
  outerDisplacement: Value;
}

/** The bits of `Indexed.options`. */
export const indexOptions = { outerSize: 0, postIndexed: 2, noIndex: 6, noBase: 7 } as const;

/** The words of one instruction, from which its operands are read in order. */
export interface Words {
  readonly model: CpuModel;
  readonly opcode: Value;
  /** Works a value out once. */
  keep(value: Value): Value;
  /** The address of the next word. */
  here(): Value;
  /** The next word, sign-extended. */
  word(): Value;
  long(): Value;
  /** By the size code of a full extension word: 2 for a word, 3 for a long, else nothing. */
  displacement(sizeCode: Value): Value;
}

export interface Encoding {
  words: Words;
  /** The opcode and the word after it. Only the bits that select a handler may be used. */
  opcode: number;
  selector: number;
  extension: Value;
  size: Size;
}

export interface OperandForm {
  (encoding: Encoding): Operand;
  /** Whether the opcode holds a legal addressing mode for it. */
  accepts?: (opcode: number, size: Size) => boolean;
}

/** Sets of addressing modes, as the manuals name them: one bit for each mode, mode 7 spread out. */
export const modes = {
  all: 0b1111_1111_1111,
  data: 0b1111_1111_1101,
  dataButImmediate: 0b0111_1111_1101,
  control: 0b0111_1110_0100,
  alterable: 0b0001_1111_1111,
  dataAlterable: 0b0001_1111_1101,
  memoryAlterable: 0b0001_1111_1100,
  controlAlterable: 0b0001_1110_0100,
  dataRegister: 0b0000_0000_0001,
  addressRegister: 0b0000_0000_0010,
  postincrement: 0b0000_0000_1000,
  predecrement: 0b0000_0001_0000,
} as const;

/** The mode whose register field chooses among the absolute, relative and immediate modes. */
export const registerlessMode = 7;

function addressRegisterAt(word: Value, shift: number): Value {
  const [field, first] = [bits(word, shift, 3), slots.firstAddressRegister];
  return isKnown(field) ? field | first : i32`${field} | ${first}`;
}

function indexed(words: Words, register?: Value): Indexed {
  const origin = register === undefined ? words.here() : 0;
  const extension = words.word();
  const hasFullFormat = from68020AndCpu32.includes(words.model);
  const isFull = hasFullFormat ? bits(extension, 8, 1) : 0;
  const options = choose(isFull, bits(extension, 0, 8), 0);
  const baseDisplacement = words.displacement(bits(options, 4, 2));
  return {
    kind: 'indexed',
    register,
    origin,
    extension,
    options,
    scale: hasFullFormat ? bits(extension, 9, 2) : 0,
    displacement: choose(isFull, baseDisplacement, signExtended(extension, 1)),
    outerDisplacement: words.displacement(bits(options, indexOptions.outerSize, 2)),
  };
}

export function immediate({ words, size }: Pick<Encoding, 'words' | 'size'>): Operand {
  return { kind: 'immediate', value: size === 4 ? words.long() : words.word(), size };
}

export const absoluteLong: OperandForm = ({ words }) => ({
  kind: 'absolute',
  address: words.long(),
  size: 4,
});

type ModeReader = (encoding: Encoding, register: Value) => Operand;

const modeReaders: ModeReader[] = [
  (_, register) => ({ kind: 'data', register }),
  (_, register) => ({ kind: 'address', register }),
  (_, register) => ({ kind: 'indirect', register }),
  (_, register) => ({ kind: 'postincrement', register }),
  (_, register) => ({ kind: 'predecrement', register }),
  ({ words }, register) => ({ kind: 'displaced', register, displacement: words.word() }),
  ({ words }, register) => indexed(words, register),
  ({ words }) => ({ kind: 'absolute', address: words.word(), size: 2 }),
  absoluteLong,
  ({ words }) => ({ kind: 'relative', address: plus(words.here(), words.word()) }),
  ({ words }) => indexed(words),
  immediate,
];

function inMode(mode: number, shift: number, encoding: Encoding): Operand {
  const { opcode } = encoding.words;
  const register = mode === 0 ? bits(opcode, shift, 3) : addressRegisterAt(opcode, shift);
  return modeReaders[mode](encoding, mode < registerlessMode ? encoding.words.keep(register) : 0);
}

/** An effective address, by default in the opcode's low six bits. */
export function effective(allowed: number, modeShift = 3, registerShift = 0): OperandForm {
  const modeOf = (opcode: number) => {
    const mode = (opcode >> modeShift) & 7;
    return mode === registerlessMode ? mode + ((opcode >> registerShift) & 7) : mode;
  };
  const form: OperandForm = (encoding) => inMode(modeOf(encoding.opcode), registerShift, encoding);
  form.accepts = (opcode, size) =>
    ((1 << modeOf(opcode)) & allowed & (size === 1 ? ~modes.addressRegister : modes.all)) !== 0;
  return form;
}

/** The manuals' Dx and Ax are at bit 9 of the opcode, Dy and Ay at bit 0. */
export const dx: OperandForm = (encoding) => inMode(0, 9, encoding);
export const dy: OperandForm = (encoding) => inMode(0, 0, encoding);
export const ax: OperandForm = (encoding) => inMode(1, 9, encoding);
export const ay: OperandForm = (encoding) => inMode(1, 0, encoding);
export const ayIndirect: OperandForm = (encoding) => inMode(2, 0, encoding);
export const axUp: OperandForm = (encoding) => inMode(3, 9, encoding);
export const ayUp: OperandForm = (encoding) => inMode(3, 0, encoding);
export const axDown: OperandForm = (encoding) => inMode(4, 9, encoding);
export const ayDown: OperandForm = (encoding) => inMode(4, 0, encoding);
export const ayDisplaced: OperandForm = (encoding) => inMode(5, 0, encoding);

/** A data register in the extension word. */
export function extensionData(shift: number): OperandForm {
  return ({ extension }) => ({ kind: 'data', register: bits(extension, shift, 3) });
}

/** The data or address register in the top four bits of the extension word. */
export const extensionRegister: OperandForm = ({ extension, selector }) => ({
  kind: selector & 0x8000 ? 'address' : 'data',
  register: bits(extension, 12, 4),
});

export const extensionUp: OperandForm = ({ extension }) => ({
  kind: 'postincrement',
  register: addressRegisterAt(extension, 12),
});

const constant = (value: Value): Operand => ({ kind: 'immediate', value });

/** 1 to 8, at bit 9. */
export const quick: OperandForm = ({ words }) => {
  const field = bits(words.opcode, 9, 3);
  return constant(choose(equals(field, 0), 8, field));
};
export const signedByte: OperandForm = ({ words }) => constant(signExtended(words.opcode, 1));
export const signedWord: OperandForm = ({ words }) => constant(words.word());
export const signedLong: OperandForm = ({ words }) => constant(words.long());
export const immediateByte: OperandForm = ({ words }) => immediate({ words, size: 1 });
export const immediateWord: OperandForm = ({ words }) => immediate({ words, size: 2 });

export function lowBits(width: number): OperandForm {
  return ({ words }) => constant(bits(words.opcode, 0, width));
}

const target = (address: Value): Operand => ({ kind: 'target', address });

export const shortTarget: OperandForm = ({ words }) =>
  target(plus(words.here(), signExtended(words.opcode, 1)));
export const wordTarget: OperandForm = ({ words }) => target(plus(words.here(), words.word()));
export const longTarget: OperandForm = ({ words }) => target(plus(words.here(), words.long()));

/** An operand that the instruction's emitter knows by itself; the name is for the disassembler. */
export function named(name: string | ((extension: number) => string)): OperandForm {
  return () => ({ kind: 'named', name: typeof name === 'string' ? () => name : name });
}
