import type { Code, Size, Value } from '../code.js';
import type { FunctionName } from '../core/functions.js';
import type { Cpu } from '../cpu.js';
import type { FlagKind } from '../flags.js';
import type { CpuModel } from '../models.js';
import type { Callees } from '../wasm/module.js';
import { Writer, type Locals } from '../wasm/writer.js';

/** The part of an instruction that the host does, on the CPU itself. It gets up to four values. */
export type Routine<Parameters extends number[] = number[]> = (
  cpu: Cpu,
  ...values: Parameters
) => void;
type ValuesFor<Parameters> = { [Index in keyof Parameters]: Value };

/** The unevaluated flags (see `flagKinds`). */
export interface Flags {
  kind: Value;
  left: Code;
  right: Code;
}

/**
 * What an instruction's semantics are written in. The interpreter's emitter turns them into a
 * handler and the translator's into part of a region.
 *
 * A region hands anything unusual back to the interpreter, which starts the instruction afresh.
 * So semantics set the flags only after their last access to memory.
 */
export abstract class Emitter extends Writer {
  constructor(
    readonly model: CpuModel,
    readonly callees: Callees<FunctionName>,
    locals: Locals,
  ) {
    super(locals);
  }

  /** The address of the following instruction. */
  abstract readonly next: Value;
  abstract readonly flags: Flags;
  /** X, as 0 or 1. */
  abstract readonly extend: Code;

  /** The register's value now; later writes do not change what this returned. */
  abstract register(register: Value): Value;
  abstract setRegister(register: Value, value: Value): void;
  /** Sign-extended. Accesses at even offsets from one address share their checks. */
  abstract load(address: Value, size: Size, offset?: Value): Value;
  abstract store(address: Value, size: Size, value: Value, offset?: Value): void;
  /** Before a long whose low word the 68000 takes first, so that an address error names that word. */
  abstract checkLowWord(end: Value, access: 'read' | 'write'): void;
  abstract setFlags(kind: FlagKind, left: Value, right: Value): void;
  abstract setExtend(bit: Value): void;
  /** Emits `body` for each set bit of a 16-bit mask, with the count so far; gives the total. */
  abstract forEachBit(mask: Value, body: (bit: Value, rank: Value) => void): Value;

  /** Faults if the address is odd. What a jump is given has been through this. */
  abstract checkTarget(address: Value): Value;
  abstract jump(target: Value, purpose?: 'call' | 'return'): void;
  /** Checks its target itself, if taken. */
  abstract branch(condition: Value, target: Value): void;

  /** An uncommon case, which only the interpreter handles. `body` ends with `perform`. */
  abstract divertIf(condition: Value, body: () => void): void;
  /** Emits `inRegion` in a region, which must do the same as `inHandler` or retreat. */
  abstract shortcut(inRegion: () => void, inHandler: () => void): void;
  /** Ends the instruction with a routine; `cpu.pc` is `next`. */
  abstract perform<Parameters extends number[]>(
    routine: Routine<Parameters>,
    ...values: ValuesFor<Parameters>
  ): void;
}
