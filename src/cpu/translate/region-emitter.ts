import { bits, isKnown, js, plus, variable, type Code, type Size, type Value } from '../code.js';
import { Emitter, type Flags } from '../emit/emitter.js';
import type { Scope } from '../emit/scope.js';
import type { FlagKind } from '../flags.js';
import { granuleShift } from '../memory.js';
import { addressMask, needsAlignment, type CpuModel } from '../models.js';
import { slots } from '../registers.js';
import type { PlacedInstruction } from '../table/decode.js';
import { registerName } from '../table/names.js';

/** Where control goes after an instruction. */
export type Flow =
  | { kind: 'next' | 'untranslatable' }
  | { kind: 'branch'; condition: Value; target: number }
  | { kind: 'jump'; target: Value; purpose?: 'call' | 'return' };

const flagLocals = ['flagKind', 'flagLeft', 'flagRight', 'extend'];

/** The slots of the state that a region keeps in local variables. */
export class Locals {
  readonly used = new Set<number>();
  readonly changed = new Set<number>();

  name(slot: number): Code {
    this.used.add(slot);
    return variable(slot < slots.flagKind ? registerName(slot) : flagLocals[slot - slots.flagKind]);
  }

  nameToChange(slot: number): Code {
    this.changed.add(slot);
    return this.name(slot);
  }
}

const granule = 1 << granuleShift;

/**
 * Makes the part of a region for one instruction.
 *
 * On anything unusual the code leaves the region (`break exit`, or the RangeError of a DataView
 * access outside RAM) and the interpreter runs the instruction instead. For that, registers are
 * written only at the end. A store that has been made is made again, with the same value.
 */
export class RegionEmitter extends Emitter {
  readonly next: number;
  flow: Flow = { kind: 'next' };
  /** Whether the code may leave the region with the instruction not done. */
  mayRetreat = false;

  private readonly pending = new Map<number, Value>();
  private readonly located = new Map<Value, Value>();
  private readonly checks = new Set<Value>();
  private hasSetFlags = false;

  constructor(
    model: CpuModel,
    scope: Scope,
    private readonly locals: Locals,
    instruction: PlacedInstruction,
    /** The kind of the flags, if known: before the instruction, and afterwards after it. */
    public flagKind?: FlagKind,
  ) {
    super(model, scope);
    this.next = instruction.next;
    instruction.semantics(this, instruction);
    for (const [register, value] of this.pending) this.assign(locals.nameToChange(register), value);
  }

  get flags(): Flags {
    const { locals } = this;
    return {
      kind: this.flagKind ?? locals.name(slots.flagKind),
      left: locals.name(slots.flagLeft),
      right: locals.name(slots.flagRight),
    };
  }

  get extend(): Code {
    return this.locals.name(slots.extend);
  }

  register(register: Value): Value {
    return this.pending.get(Number(register)) ?? this.locals.name(Number(register));
  }

  setRegister(register: Value, value: Value): void {
    this.pending.set(Number(register), this.keep(value));
  }

  load(address: Value, size: Size, offset: Value = 0): Value {
    return this.declare(
      js`${this.access('get', size)}(${plus(this.locate(address, size), offset)})`,
    );
  }

  store(address: Value, size: Size, value: Value, offset: Value = 0): void {
    const start = this.locate(address, size);
    this.checkOnce(js`watched[${plus(start, Number(offset) & -granule)} >> ${granuleShift}]`);
    this.line(`${this.access('set', size)}(${plus(start, offset)}, ${value});`);
  }

  /** The access itself retreats if the address is odd. */
  checkLowWord(): void {}

  setFlags(kind: FlagKind, left: Value, right: Value): void {
    this.assign(this.locals.nameToChange(slots.flagKind), kind);
    this.assign(this.locals.nameToChange(slots.flagLeft), left);
    this.assign(this.locals.nameToChange(slots.flagRight), right);
    this.flagKind = kind;
    this.hasSetFlags = true;
  }

  setExtend(bit: Value): void {
    this.assign(this.locals.nameToChange(slots.extend), bit);
  }

  forEachBit(mask: Value, body: (bit: Value, rank: Value) => void): Value {
    let rank = 0;
    for (let bit = 0; bit < 16; bit++) if ((Number(mask) >> bit) & 1) body(bit, rank++);
    return rank;
  }

  checkTarget(address: Value): Value {
    const target = this.keep(address);
    this.divertIf(bits(target, 0, 1));
    return target;
  }

  jump(target: Value, purpose?: 'call' | 'return'): void {
    this.setFlow({ kind: 'jump', target, purpose });
  }

  branch(condition: Value, target: Value): void {
    if (condition === 0) return;
    this.setFlow({ kind: 'branch', condition, target: Number(this.checkTarget(target)) });
  }

  divertIf(condition: Value): void {
    if (condition === 0) return;
    if (isKnown(condition)) return this.perform();
    this.allowRetreat();
    this.line(`if (${condition}) break exit;`);
  }

  perform(): void {
    this.setFlow({ kind: 'untranslatable' });
  }

  private setFlow(flow: Flow): void {
    if (this.flow.kind !== 'untranslatable') this.flow = flow;
  }

  private allowRetreat(): void {
    if (this.hasSetFlags) this.perform();
    this.mayRetreat = true;
  }

  private checkOnce(condition: Value): void {
    if (!this.checks.has(condition)) this.divertIf(condition);
    this.checks.add(condition);
  }

  private access(verb: 'get' | 'set', size: Size): Code {
    this.allowRetreat();
    return variable(`view.${verb}Int${8 * size}`);
  }

  private locate(address: Value, size: Size): Value {
    const mask = addressMask(this.model);
    const masked = isKnown(address) ? address & mask : js`${address} & ${mask}`;
    const start = this.located.get(address) ?? (mask === -1 ? address : this.keep(masked));
    this.located.set(address, start);
    if (size > 1 && needsAlignment(this.model)) this.checkOnce(bits(start, 0, 1));
    return start;
  }
}
