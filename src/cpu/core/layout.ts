// What lies where in the memory that generated code works on.
import { shiftLeft } from '../code.js';
import { isKnown, type Code, type Value } from '../wasm/encoding.js';
import { peek, poke } from '../wasm/instructions.js';

/** The 32-bit integers at the start. d0-d7 and a0-a7 come first. */
export const slots = {
  firstAddressRegister: 8,
  stackPointer: 15,
  flagKind: 16,
  flagLeft: 17,
  flagRight: 18,
  /** X, as 0 or 1. */
  extend: 19,
  /** The upper byte of SR, in place. */
  system: 20,
  /** The highest interrupt level that is being asked for. */
  interruptLevel: 21,
  /** Instructions that may still begin before the run loop looks up. */
  remaining: 22,
  /** The address of the instruction being interpreted. */
  instruction: 23,
  /** The stack pointers, each right only while it is not the active one. */
  userStack: 24,
  interruptStack: 25,
  masterStack: 26,
  vbr: 27,
  /** See `Cpu.quietTraps`. */
  quietTraps: 28,
  /** The frame of the latest exception, if that was a quiet trap in a region. */
  quietFrame: 29,

  addressMask: 30,
  /** 1 if words must be at even addresses, else 0. */
  oddBit: 31,
  /** A long that starts below this lies in RAM. */
  longLimit: 32,
  /** Where `Memory.watched` is. */
  watched: 33,

  /** These are the translator's `Tuning`. */
  ripe: 34,
  hot: 35,
  scorching: 36,
  longestRegion: 37,
} as const;

export const slotCount = 64;

export function slot(index: Value): Code {
  return isKnown(index) ? peek('int32', 4 * index) : peek('int32', 0, shiftLeft(index, 2));
}

export function setSlot(index: Value, value: Value): string {
  return isKnown(index) ? poke(4, 4 * index, 0, value) : poke(4, 0, shiftLeft(index, 2), value);
}

export const opcodeCount = 0x10000;

/** What is noted of an address that is jumped to, in 32-bit integers. */
export const targetFields = {
  /** The count of jumps to it. */
  heat: 0,
  /** The address, marked, while it has a region. */
  entry: 1,
  /** The region's place in the function table. */
  place: 2,
} as const;

export const integersPerTarget = 4;
/** Targets are looked up by these bits of their address. */
export const targetMask = 0xffffe;
export const targetCount = targetMask / 2 + 1;

const handlers = 4 * slotCount;
const targets = handlers + 2 * opcodeCount;

export const areas = {
  /** For each opcode, its handler's place in the function table, in 16 bits. */
  handlers,
  targets,
  /** `Memory.watched` follows it. */
  ram: targets + 4 * integersPerTarget * targetCount,
} as const;

/** `Memory.watched` has one entry for each 2^granuleShift bytes. */
export const granuleShift = 4;
