// The spelling of operands that are made of registers.
import { controlRegisters } from '../control-registers.js';
import { hex } from '../../os9/text.js';

export function registerName(register: number): string {
  return `${register & 8 ? 'a' : 'd'}${register & 7}`;
}

const dataAt = (word: number, shift: number) => registerName((word >> shift) & 7);

/** Such as `d0-d2/a5`. Bit 0 is d0. */
export function registerList(mask: number): string {
  const ranges: string[] = [];
  for (let first = 0; first < 16; first++) {
    if (((mask >> first) & 1) === 0) continue;
    let last = first;
    while (last % 8 < 7 && (mask >> (last + 1)) & 1) last++;
    ranges.push(registerName(first) + (last > first ? `-${registerName(last)}` : ''));
    first = last;
  }
  return ranges.join('/') || '#0';
}

export function reversedRegisterList(mask: number): string {
  let reversed = 0;
  for (let bit = 0; bit < 16; bit++) reversed |= ((mask >> bit) & 1) << (15 - bit);
  return registerList(reversed);
}

export function controlRegisterName(extension: number): string {
  return controlRegisters[extension & 0xfff]?.name ?? `$${hex(extension & 0xfff, 3)}`;
}

/** Dh:Dl of a product, or Dr:Dq of a division. */
export function registerPair(extension: number): string {
  return `${dataAt(extension, 0)}:${dataAt(extension, 12)}`;
}

/** The disassembler joins it to the operand before it. */
export function bitFieldBounds(extension: number): string {
  const offset = extension & 0x800 ? dataAt(extension, 6) : (extension >> 6) & 31;
  const width = extension & 0x20 ? dataAt(extension, 0) : extension & 31 || 32;
  return `{${offset}:${width}}`;
}

/** All three operands of CAS2, from both its extension words. */
export function doubleSwapOperands(words: number): string {
  const pair = (shift: number) => `${dataAt(words, 16 + shift)}:${dataAt(words, shift)}`;
  return `${pair(0)},${pair(6)},(${registerName(words >> 28)}):(${registerName(words >> 12)})`;
}

/** The second register of an interpolation; it too is joined to the operand before it. */
export function secondEntry(extension: number): string {
  return `:${dataAt(extension, 0)}`;
}
