import type { Memory } from '../memory.js';
import { CodeWatch, type Span } from './code-watch.js';

export interface Region {
  address: number;
  /** In the function table. */
  place: number;
  instructions: number;
  spans: Span[];
  /** The bytes of the spans that it was made from. */
  original: Uint8Array;
}

/** Regions that were written over are kept, as the same program is often loaded there again. */
const mostRetiredPerAddress = 4;

function merged(spans: Span[]): Span[] {
  const runs: Span[] = [];
  for (const { address, next } of spans.toSorted((one, other) => one.address - other.address)) {
    const last = runs.at(-1);
    if (last && address <= last.next) last.next = Math.max(last.next, next);
    else runs.push({ address, next });
  }
  return runs;
}

/** The regions that fit what is in memory now, and those that did before. */
export class RegionStore {
  readonly current = new Map<number, Region>();
  /** All that have been added since `clear`. */
  readonly all: Region[] = [];
  private readonly retired = new Map<number, Region[]>();
  private readonly watch: CodeWatch<Region>;

  constructor(
    private readonly memory: Memory,
    /** Told when a region is written over, and whether that keeps happening at its address. */
    onRetire: (address: number, isRestless: boolean) => void,
  ) {
    this.watch = new CodeWatch(memory, (region) => onRetire(region.address, this.retire(region)));
  }

  /** The current region, or a retired one whose code is back. */
  find(address: number): Region | undefined {
    const isUnchanged = ({ spans, original }: Region) => this.bytesOf(spans).equals(original);
    const former = !this.current.has(address) && this.retired.get(address)?.find(isUnchanged);
    if (former) this.makeCurrent(former);
    return this.current.get(address);
  }

  add(address: number, place: number, instructions: Span[]): void {
    const spans = merged(instructions);
    const original = this.bytesOf(spans);
    const region = { address, place, instructions: instructions.length, spans, original };
    this.all.push(region);
    this.makeCurrent(region);
  }

  clear(): void {
    this.all.length = 0;
    for (const collection of [this.current, this.retired, this.watch]) collection.clear();
  }

  private makeCurrent(region: Region): void {
    const replaced = this.current.get(region.address);
    if (replaced) this.watch.remove(replaced);
    this.current.set(region.address, region);
    this.watch.add(region);
  }

  private retire(region: Region): boolean {
    const { address } = region;
    const others = this.retired.get(address)?.filter((other) => other !== region) ?? [];
    this.retired.set(address, [region, ...others].slice(0, mostRetiredPerAddress));
    this.current.delete(address);
    return others.length >= mostRetiredPerAddress;
  }

  private bytesOf(spans: Span[]): Buffer {
    const { bytes } = this.memory;
    return Buffer.concat(spans.map(({ address, next }) => bytes.subarray(address, next)));
  }
}
