import { memoryKinds } from '../../module/definitions/kernel.js';
import { memoryAccess, type MemoryArea } from '../../module/init.js';
import { roundUp } from '../../os9/numbers.js';
import { fail } from '../call.js';
import type { GuestMemory } from '../guest-memory.js';
import { RangeSet, sizeOf, type Range } from './range-set.js';

/** Every request is rounded up to this. */
export const blockSize = 16;

export const anyColour = 0;

const defaultPriority = 255;

/** RAM of one colour and priority. */
export interface Area extends Range {
  colour: number;
  priority: number;
  /** Whether user state may ask for it. */
  forUsers: boolean;
  /** Where other bus masters see `start`. */
  busAddress: number;
  free: RangeSet;
}

export interface MemoryRequest {
  colour?: number;
  forUser?: boolean;
}

/** The system's free memory, by colour. Blocks are given from the top down. */
export class Allocator {
  readonly areas: Area[];
  /** Asked to give back memory that nothing uses; false when there is no more. */
  reclaim: () => boolean = () => false;

  constructor(
    private readonly memory: GuestMemory,
    ram: Range[],
    memoryList: MemoryArea[],
  ) {
    const listed = memoryList.flatMap((entry) => ram.flatMap((range) => listedPart(entry, range)));
    this.areas = listed.length > 0 ? listed : ram.map(plainArea);
    for (const area of this.areas) area.free.add(area.start, area.end);
  }

  /** Cleared memory, or E$NoRAM. */
  allocate(size: number, request: MemoryRequest = {}): number {
    const address = this.reserve(size, request);
    this.memory.clear(address, roundUp(size, blockSize));
    return address;
  }

  /** As `allocate`, but it holds whatever was there. */
  reserve(size: number, request: MemoryRequest): number {
    const rounded = roundUp(size, blockSize);
    do {
      for (const { free } of this.searchOrder(request)) {
        const end = free.ranges.findLast((range) => sizeOf(range) >= rounded)?.end;
        if (end !== undefined && free.remove(end - rounded, end)) return end - rounded;
      }
    } while (this.reclaim());
    return fail('E$NoRAM');
  }

  /** Fails with E$BPAddr unless all of the block is allocated RAM. */
  free(address: number, size: number): void {
    if (!this.release(address, size)) fail('E$BPAddr');
  }

  /** As `free`, for clean-up that must go on even if system-state code has freed the block. */
  release(address: number, size: number): boolean {
    const end = address + roundUp(size, blockSize);
    const parts = this.areas
      .map(({ start, end: areaEnd, free }) => ({
        start: Math.max(start, address),
        end: Math.min(areaEnd, end),
        free,
      }))
      .filter((part) => sizeOf(part) > 0);
    const covered = parts.reduce((total, part) => total + sizeOf(part), 0) === end - address;
    const alreadyFree = parts.some((part) => part.free.overlaps(part.start, part.end));
    if (!covered || alreadyFree || address % blockSize !== 0) return false;
    for (const part of parts) part.free.add(part.start, part.end);
    return true;
  }

  largestBlock(request: MemoryRequest): number {
    const blocks = this.searchOrder(request).flatMap((area) => area.free.ranges);
    return blocks.reduce((largest, block) => Math.max(largest, sizeOf(block)), 0);
  }

  private searchOrder({ colour = anyColour, forUser = false }: MemoryRequest): Area[] {
    return this.areas
      .filter((area) => (colour === anyColour ? area.priority > 0 : area.colour === colour))
      .filter((area) => area.forUsers || !forUser)
      .sort((one, other) => other.priority - one.priority || other.free.size - one.free.size);
  }
}

function wholeBlocks(start: number, end: number): Range {
  return { start: roundUp(start, blockSize), end: end - (end % blockSize) };
}

function plainArea({ start, end }: Range): Area {
  const range = wholeBlocks(start, end);
  const kind = { colour: memoryKinds.SYSRAM, priority: defaultPriority, forUsers: true };
  return { ...range, ...kind, busAddress: range.start, free: new RangeSet() };
}

/** The part of `ram` that an entry of init's memory list describes, if any. */
function listedPart(entry: MemoryArea, ram: Range): Area[] {
  const range = wholeBlocks(Math.max(entry.start, ram.start), Math.min(entry.end, ram.end));
  if (sizeOf(range) <= 0 || entry.access & (memoryAccess.B_ROM | memoryAccess.B_NVRAM)) return [];
  const area = {
    ...range,
    colour: entry.type,
    priority: entry.priority,
    forUsers: (entry.access & memoryAccess.B_USER) !== 0,
    busAddress: entry.busAddress + range.start - entry.start,
    free: new RangeSet(),
  };
  return [area];
}
