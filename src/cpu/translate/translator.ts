import type { Cpu } from '../cpu.js';
import { slots } from '../registers.js';
import { CodeWatch, type Span } from './code-watch.js';
import { buildGraph } from './graph.js';
import { compileRegion, type RegionCode } from './region.js';

/** The first three are counts of jumps to an address. */
export interface Tuning {
  /** Regions take in the code there. */
  warm: number;
  /** A region is made there. V8's work on an instruction costs as much as thousands of runs. */
  hot: number;
  /** Its region is made anew, and may now repeat code that is in other regions. */
  scorching: number;
  /** In instructions. */
  longestRegion: number;
}

interface Region {
  address: number;
  code: RegionCode;
  spans: Span[];
  /** The bytes of the spans that it was made from. */
  original: string;
}

/** Counts and regions are looked up by the low bits of the address. */
const tableSize = 0x10000;
/** Regions that were written over are kept, as the same program is often loaded there again. */
const mostRetiredPerAddress = 4;
const mostRetiredAddresses = 10_000;
/** How much hotter code must get once it has changed more often than that. */
const restlessPenalty = 30;

const indexOf = (address: number) => (address >> 1) & (tableSize - 1);

/** Counts the jumps to each address, translates the hot ones, and runs the regions. */
export class Translator {
  readonly tuning: Tuning = { warm: 300, hot: 3000, scorching: 300_000, longestRegion: 120 };
  readonly regions = new Map<number, Region>();
  /** Notes a jump with `left` instructions left in the slice. True if its target is hot. */
  readonly countJump: (address: number, left: number) => boolean;
  /** Runs regions from a marked address for as long as there are any; gives where to interpret. */
  readonly enter: (marked: number) => number;

  private readonly heat = new Int32Array(tableSize);
  /** The marked address of each region in `codes`. */
  private readonly entries = new Int32Array(tableSize);
  private readonly codes = new Array<RegionCode>(tableSize);
  private readonly retired = new Map<number, Region[]>();
  private readonly watch: CodeWatch<Region>;

  constructor(private readonly cpu: Cpu) {
    this.watch = new CodeWatch(cpu.memory, (region) => this.retire(region));
    // V8 compiles a closure's constants in.
    const { heat, entries, codes, tuning } = this;
    const { state } = cpu;
    const { remaining } = slots;
    const indexMask = tableSize - 1;

    const countJump = (address: number, left: number) => {
      const index = (address >> 1) & indexMask;
      const count = heat[index];
      // The end of a slice is always interpreted, so it says nothing about the code there.
      if (left < tuning.longestRegion) return entries[index] === (address | 1);
      if (count < tuning.scorching) heat[index] = count + 1;
      return count + 1 >= tuning.hot;
    };
    this.countJump = countJump;

    this.enter = (marked) => {
      let pc = marked;
      while (pc & 1) {
        const index = (pc >> 1) & indexMask;
        if (!countJump(pc, state[remaining])) return pc - 1;
        if (entries[index] !== pc) this.install(this.regionAt(pc - 1));
        if (heat[index] === tuning.scorching) this.enlarge(pc - 1);
        pc = codes[index]();
      }
      return pc;
    };
  }

  private regionAt(address: number): Region {
    const isUnchanged = ({ spans, original }: Region) => this.bytesOf(spans) === original;
    return (
      this.regions.get(address) ??
      this.adopt(this.retired.get(address)?.find(isUnchanged) ?? this.translate(address, false))
    );
  }

  private enlarge(address: number): void {
    this.heat[indexOf(address)]++;
    const region = this.regionAt(address);
    const larger = this.translate(address, true);
    if (larger.spans.length <= region.spans.length) return;
    this.watch.remove(region);
    this.install(this.adopt(larger));
  }

  private translate(address: number, mayRepeat: boolean): Region {
    const { cpu, tuning, heat, regions } = this;
    const worth = (target: number) => {
      const count = heat[indexOf(target)];
      return count < tuning.warm || (!mayRepeat && regions.has(target)) ? 0 : count + 1;
    };
    const nodes = buildGraph(cpu, address, { instructions: tuning.longestRegion, worth });
    const spans: Span[] = nodes.map(({ instruction: { address, next } }) => ({ address, next }));
    if (nodes.length === 0 && address >= 0 && address < cpu.memory.size - 1) {
      spans.push({ address, next: address + 2 });
    }
    const code = nodes.length > 0 ? compileRegion(cpu, nodes) : () => address;
    return { address, code, spans, original: this.bytesOf(spans) };
  }

  private bytesOf(spans: Span[]): string {
    const { bytes } = this.cpu.memory;
    return spans.map(({ address, next }) => bytes.subarray(address, next).join()).join();
  }

  private adopt(region: Region): Region {
    this.regions.set(region.address, region);
    this.watch.add(region);
    return region;
  }

  private install({ address, code }: Region): void {
    this.codes[indexOf(address)] = code;
    this.entries[indexOf(address)] = address | 1;
  }

  private retire(region: Region): void {
    const { address } = region;
    if (this.retired.size >= mostRetiredAddresses) this.retired.clear();
    const others = this.retired.get(address)?.filter((other) => other !== region) ?? [];
    this.retired.set(address, [region, ...others].slice(0, mostRetiredPerAddress));
    this.regions.delete(address);
    this.entries[indexOf(address)] = 0;
    const isRestless = others.length >= mostRetiredPerAddress;
    this.heat[indexOf(address)] = isRestless ? -restlessPenalty * this.tuning.hot : 0;
  }
}
