import type { Size, Value } from '../code.js';
import type { Emitter } from '../emit/emitter.js';
import type { Family } from '../models.js';
import type { Operand, OperandForm } from './operands.js';

export type Semantics = (emit: Emitter, instruction: Instruction) => void;

/**
 * One row of the instruction table.
 *
 * The pattern spells the opcode, and the extension word if there is one, as the manuals do:
 * 0 and 1 are fixed; `ss` is the size and `cccc` the condition; `eeeeee` is an effective address
 * and `dddddd` that of MOVE's destination; a capital is any other bit that needs a handler of its
 * own; the rest (`r` register, `n` number, `.` ignored) vary within one handler.
 *
 * A mnemonic's suffix gives the size where the pattern has none; `*` stands for the condition.
 */
export type Form = readonly [
  pattern: string,
  mnemonic: string,
  operands: readonly OperandForm[],
  semantics: Semantics,
  /** By default, all. */
  models?: Family,
];

/** A decoded instruction. */
export interface Instruction {
  mnemonic: string;
  semantics: Semantics;
  size: Size;
  condition: number;
  extension: Value;
  operands: Operand[];
}
