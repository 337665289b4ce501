import { fixedPlaces } from '../core/functions.js';
import {
  areas,
  integersPerTarget,
  slots,
  targetCount,
  targetFields,
  targetMask,
} from '../core/layout.js';
import type { Cpu } from '../cpu.js';
import { CodeWatch, type Span } from './code-watch.js';
import { buildGraph, type Node } from './graph.js';
import { compileRegion } from './region.js';

/** The first three are counts of jumps to an address. */
export interface Tuning {
  /** Regions take in the code there. */
  warm: number;
  /** A region is made there. Translating an instruction costs as much as thousands of runs. */
  hot: number;
  /** Its region is made anew, and may now repeat code that is in other regions. */
  scorching: number;
  /** In instructions. */
  longestRegion: number;
  /** All are dropped at this many, as each takes some of the mappings that a process may have. */
  mostRegions: number;
}

const defaultTuning: Tuning = {
  warm: 300,
  hot: 3000,
  scorching: 300_000,
  longestRegion: 120,
  mostRegions: 10_000,
};

interface Region {
  address: number;
  /** In the function table. */
  place: number;
  spans: Span[];
  /** The bytes of the spans that it was made from. */
  original: string;
}

/** Regions that were written over are kept, as the same program is often loaded there again. */
const mostRetiredPerAddress = 4;
/** How much hotter code must get once it has changed more often than that. */
const restlessPenalty = 30;

const fieldOf = (address: number, field: keyof typeof targetFields) =>
  ((address & targetMask) >> 1) * integersPerTarget + targetFields[field];

/** Makes regions where the core finds code hot, and drops them when that code changes. */
export class Translator {
  readonly regions = new Map<number, Region>();

  private tuning = defaultTuning;
  private readonly targets: Int32Array;
  private readonly retired = new Map<number, Region[]>();
  /** Every region that has been made since all were dropped. */
  private made: Region[] = [];
  private readonly watch: CodeWatch<Region>;

  constructor(private readonly cpu: Cpu) {
    const { memory } = cpu;
    this.targets = new Int32Array(
      memory.linear.buffer,
      areas.targets,
      integersPerTarget * targetCount,
    );
    this.watch = new CodeWatch(memory, (region) => this.retire(region));
    this.tune({});
  }

  tune(changes: Partial<Tuning>): void {
    this.tuning = { ...this.tuning, ...changes };
    for (const name of ['hot', 'scorching', 'longestRegion'] as const) {
      this.cpu.state[slots[name]] = this.tuning[name];
    }
  }

  /** For the core: gives a hot address a region, or a scorching one a larger region. */
  prepare(address: number): void {
    if (this.made.length >= this.tuning.mostRegions) this.dropAll();
    const { targets } = this;
    const isInstalled = targets[fieldOf(address, 'entry')] === (address | 1);
    const { place } = isInstalled ? this.enlarged(address) : this.regionAt(address);
    targets[fieldOf(address, 'entry')] = address | 1;
    targets[fieldOf(address, 'place')] = place;
  }

  private regionAt(address: number): Region {
    const isUnchanged = ({ spans, original }: Region) => this.bytesOf(spans) === original;
    return (
      this.regions.get(address) ??
      this.adopt(
        this.retired.get(address)?.find(isUnchanged) ??
          this.translate(address, this.graphAt(address, false)),
      )
    );
  }

  private enlarged(address: number): Region {
    const region = this.regionAt(address);
    const nodes = this.graphAt(address, true);
    if (nodes.length <= region.spans.length) return region;
    this.watch.remove(region);
    return this.adopt(this.translate(address, nodes));
  }

  private graphAt(address: number, mayRepeat: boolean): Node[] {
    const { cpu, tuning, targets, regions } = this;
    const worth = (target: number) => {
      const count = targets[fieldOf(target, 'heat')];
      return count < tuning.warm || (!mayRepeat && regions.has(target)) ? 0 : count + 1;
    };
    return buildGraph(cpu, address, { instructions: tuning.longestRegion, worth });
  }

  private translate(address: number, nodes: Node[]): Region {
    const { cpu } = this;
    const spans: Span[] = nodes.map(({ instruction: { address, next } }) => ({ address, next }));
    if (nodes.length === 0 && address >= 0 && address < cpu.memory.size - 1) {
      spans.push({ address, next: address + 2 });
    }
    const place = nodes.length > 0 ? compileRegion(cpu, nodes) : fixedPlaces.emptyRegion;
    const region = { address, place, spans, original: this.bytesOf(spans) };
    this.made.push(region);
    return region;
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

  private forget(address: number, heat: number): void {
    this.regions.delete(address);
    this.targets[fieldOf(address, 'entry')] = 0;
    this.targets[fieldOf(address, 'heat')] = heat;
  }

  private retire(region: Region): void {
    const { address } = region;
    const others = this.retired.get(address)?.filter((other) => other !== region) ?? [];
    this.retired.set(address, [region, ...others].slice(0, mostRetiredPerAddress));
    const isRestless = others.length >= mostRetiredPerAddress;
    this.forget(address, isRestless ? -restlessPenalty * this.tuning.hot : 0);
  }

  private dropAll(): void {
    for (const address of this.regions.keys()) this.forget(address, 0);
    for (const { place } of this.made) {
      if (place !== fixedPlaces.emptyRegion) this.cpu.core.remove(place);
    }
    this.made = [];
    this.retired.clear();
    this.watch.clear();
  }
}
