// Locals, memory and control. A statement is a string of instructions that leaves nothing.
import { codeOf, unsigned, type Code, type Value } from './encoding.js';

/** Reads a local variable. */
export type Local = Code & { readonly isLocal: true };

export const local = (index: number) => `\x20${unsigned(index)}` as Local;
export const assign = (target: Local, value: Value) => `${codeOf(value)}\x21${target.slice(1)}`;

const loads = { int8: '\x2c', uint8: '\x2d', uint16: '\x2f', int32: '\x28' };
const stores = { 1: '\x3a', 2: '\x3b', 4: '\x36' };

/** Little-endian, at `base` plus the unsigned `index`. */
export function peek(type: keyof typeof loads, base: number, index: Value = 0): Code {
  return `${codeOf(index)}${loads[type]}\x00${unsigned(base)}` as Code;
}

export function poke(size: keyof typeof stores, base: number, index: Value, value: Value): string {
  return `${codeOf(index)}${codeOf(value)}${stores[size]}\x00${unsigned(base)}`;
}

export const end = '\x0b';
/** A jump to a block goes to its end, and a jump to a loop to its start. */
export const beginBlock = '\x02\x40';
export const beginLoop = '\x03\x40';
export const beginIf = (condition: Value) => `${codeOf(condition)}\x04\x40`;

/** To the block, loop or `if` that is `depth` levels out from the innermost. */
export const jump = (depth: number) => `\x0c${unsigned(depth)}`;
export const jumpIf = (condition: Value, depth: number) =>
  `${codeOf(condition)}\x0d${unsigned(depth)}`;

export const finish = (result: Value) => `${codeOf(result)}\x0f`;
export const discard = (value: Code) => `${value}\x1a`;

const passing = (values: readonly Value[]) => values.map(codeOf).join('');

/** A call may have effects, so its result is to be stored or discarded at once. */
export function call(index: number, values: readonly Value[]): Code {
  return `${passing(values)}\x10${unsigned(index)}` as Code;
}

/** The type of a function is the count of its parameters. */
export function callInTable(place: Value, ...values: Value[]): Code {
  return `${passing(values)}${codeOf(place)}\x11${unsigned(values.length)}\x00` as Code;
}
