import {
  below,
  bits,
  i32,
  isKnown,
  plus,
  rotatedLeft,
  type Code,
  type Size,
  type Value,
} from '../code.js';
import { granuleShift, slots } from '../core/layout.js';
import { readRam, writeRam } from '../core/ram.js';
import { Emitter, type Flags } from '../emit/emitter.js';
import type { FlagKind } from '../flags.js';
import { needsAlignment } from '../models.js';
import type { PlacedInstruction } from '../table/decode.js';
import { jumpIf, peek } from '../wasm/instructions.js';
import type { RegionScope } from './region-scope.js';

/** Where control goes after an instruction. */
export type Flow =
  | { kind: 'next' | 'untranslatable' }
  | { kind: 'branch'; condition: Value; target: number }
  | { kind: 'jump'; target: Value; purpose?: 'call' | 'return' };

const granule = 1 << granuleShift;
/** The most bytes that an instruction moves at one address, as MOVEM does. */
const longestBlock = 64;

/**
 * Makes the part of a region for one instruction.
 *
 * On anything unusual the code leaves the region, and the interpreter runs the instruction instead.
 * For that, registers are written only at the end. A store that has been made is made again, with
 * the same value.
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
    private readonly scope: RegionScope,
    instruction: PlacedInstruction,
    /** How many blocks lie between the instruction and the one that ends at the region's exit. */
    private readonly exitDepth = 0,
    /** The kind of the flags, if known: before the instruction, and afterwards after it. */
    public flagKind?: FlagKind,
  ) {
    super(scope.cpu.model, scope.callees, scope.locals);
    this.next = instruction.next;
    instruction.semantics(this, instruction);
    for (const [register, value] of this.pending) this.assign(scope.change(register), value);
  }

  get flags(): Flags {
    const { scope } = this;
    return {
      kind: this.flagKind ?? scope.read(slots.flagKind),
      left: scope.read(slots.flagLeft),
      right: scope.read(slots.flagRight),
    };
  }

  get extend(): Code {
    return this.scope.read(slots.extend);
  }

  register(register: Value): Value {
    return this.pending.get(Number(register)) ?? this.scope.read(Number(register));
  }

  setRegister(register: Value, value: Value): void {
    this.pending.set(Number(register), this.keep(value));
  }

  load(address: Value, size: Size, offset: Value = 0): Value {
    return readRam(this, this.locate(address, size, Number(offset)), size, Number(offset));
  }

  store(address: Value, size: Size, value: Value, offset: Value = 0): void {
    const start = this.locate(address, size, Number(offset));
    const watched = this.scope.cpu.memory.watched.byteOffset + Math.floor(Number(offset) / granule);
    this.checkOnce(peek('uint8', watched, i32`${start} >>u ${granuleShift}`));
    writeRam(this, start, size, value, Number(offset));
  }

  /** The access itself retreats if the address is odd. */
  checkLowWord(): void {}

  setFlags(kind: FlagKind, left: Value, right: Value): void {
    this.assign(this.scope.change(slots.flagKind), kind);
    this.assign(this.scope.change(slots.flagLeft), left);
    this.assign(this.scope.change(slots.flagRight), right);
    this.flagKind = kind;
    this.hasSetFlags = true;
  }

  setExtend(bit: Value): void {
    this.assign(this.scope.change(slots.extend), bit);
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
    this.add(jumpIf(condition, this.exitDepth + this.depth));
  }

  shortcut(inRegion: () => void): void {
    inRegion();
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

  /** The address as an offset in RAM. One check does for all of a block above it, or below it. */
  private locate(address: Value, size: Size, offset: number): Value {
    const { addressMask, size: ramSize } = this.scope.cpu.memory;
    const masked = isKnown(address) ? address & addressMask : i32`${address} & ${addressMask}`;
    const start = this.located.get(address) ?? (addressMask === -1 ? address : this.keep(masked));
    this.located.set(address, start);
    const first = plus(start, offset < 0 ? -longestBlock : 0);
    const limit = Math.max(ramSize - (offset === 0 ? size : longestBlock) + 1, 0);
    if (size === 1 || !needsAlignment(this.model)) this.checkOnce(atLeast(first, limit));
    else if (isKnown(first)) this.checkOnce(first & 1 || atLeast(first, limit));
    // Rotated, an odd address is a large one.
    else this.checkOnce(atLeast(rotatedLeft(first, 31), Math.ceil(limit / 2)));
    return start;
  }
}

function atLeast(value: Value, limit: number): Value {
  return limit === 0 ? 1 : below(limit - 1, value);
}
