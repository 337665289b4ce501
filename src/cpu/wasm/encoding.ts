// WebAssembly's binary form. Bytes are held in strings, one to a character, which join cheaply.

/** Instructions that leave one 32-bit integer on the stack, and have no other effect. */
export type Code = string & { readonly isCode: true };

/**
 * A number when it is known while emitting. The translator and the disassembler know all of an
 * instruction's fields; a handler, shared by many opcodes, works them out as it runs.
 */
export type Value = Code | number;

export function isKnown(value: Value): value is number {
  return typeof value === 'number';
}

export const byte = String.fromCharCode;

/** In LEB128. */
export function unsigned(value: number): string {
  return value < 0x80 ? byte(value) : byte((value & 0x7f) | 0x80) + unsigned(value >>> 7);
}

function signed(value: number): string {
  const low = value & 0x7f;
  return value >= -0x40 && value < 0x40 ? byte(low) : byte(low | 0x80) + signed(value >> 7);
}

const i32Const = '\x41';

export function codeOf(value: Value): Code {
  return isKnown(value) ? ((i32Const + signed(value | 0)) as Code) : value;
}
