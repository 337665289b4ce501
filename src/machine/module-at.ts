import type { Memory } from '../cpu/memory.js';
import { hasGoodParity, moduleHeader, moduleName, moduleSync } from '../module/header.js';

export interface Place {
  module: string;
  type: number;
  size: number;
  offset: number;
}

/** The module in memory that holds `address`. It looks at headers, and so serves any kernel. */
export function moduleAt(memory: Memory, address: number): Place | undefined {
  if (!memory.contains(address)) return undefined;
  const target = (address & memory.addressMask) >>> 0;
  const highest = Math.min(target, memory.size - moduleHeader.size);
  const ram = Buffer.from(memory.bytes.buffer, memory.bytes.byteOffset, memory.size);
  for (let start = highest + 1; start > 0;) {
    start = ram.lastIndexOf(moduleSync >> 8, start - 1);
    if (start % 2 !== 0 || memory.view.getUint16(start) !== moduleSync) continue;
    const rest = memory.bytes.subarray(start);
    if (!hasGoodParity(rest)) continue;
    const { size, type } = moduleHeader.read(rest);
    if (target >= start + size) return undefined;
    return { module: moduleName(rest.subarray(0, size)), type, size, offset: target - start };
  }
  return undefined;
}
