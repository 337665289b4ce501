import { isKnown, variable, type Code, type Size, type Value } from '../code.js';
import type { Cpu } from '../cpu.js';
import type { FlagKind } from '../flags.js';
import type { CpuModel } from '../models.js';
import type { Scope } from './scope.js';

/** A function that generated code calls. */
export type Helper = (...values: never) => unknown;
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
export abstract class Emitter {
  source = '';
  private readonly kept: Code[] = [];

  constructor(
    readonly model: CpuModel,
    protected readonly scope: Scope,
  ) {}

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
  /** Ends the instruction with a routine that works on the CPU itself; `cpu.pc` is `next`. */
  abstract perform<Parameters extends number[]>(
    routine: (cpu: Cpu, ...values: Parameters) => void,
    ...values: ValuesFor<Parameters>
  ): void;

  /** The call of a function that has no effects. */
  call<Parameters extends number[]>(
    helper: (...values: Parameters) => number,
    ...values: ValuesFor<Parameters>
  ): Code {
    return this.invoke(helper, values);
  }

  /** Works the value out here, once. */
  keep(value: Value): Value {
    if (isKnown(value) || this.kept.includes(value)) return value;
    return this.declare(value);
  }

  /** `then` if the condition holds, and only then is what it emits run. */
  select(condition: Value, then: () => Value, otherwise: Value): Value {
    if (isKnown(condition)) return condition ? then() : otherwise;
    const result = this.declare(otherwise);
    this.line(`if (${condition}) {`);
    this.assign(result, then());
    this.line('}');
    return result;
  }

  /** One of the `slots` that regions do not keep in a local. */
  slot(index: Value): Code {
    return variable(`state[${index}]`);
  }

  assign(place: Code, value: Value): void {
    this.line(`${place} = ${value};`);
  }

  protected declare(value: Value): Code {
    const name = variable(`t${this.kept.length}`);
    this.kept.push(name);
    this.line(`var ${name} = ${value};`);
    return name;
  }

  protected invoke(helper: Helper, values: readonly Value[]): Code {
    return variable(`${this.scope.name(helper)}(${values.join(', ')})`);
  }

  protected line(text: string): void {
    this.source += `${text}\n`;
  }
}
