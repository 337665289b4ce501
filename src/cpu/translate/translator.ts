import { fixedPlaces } from '../core/functions.js';
import { slots } from '../core/layout.js';
import type { Cpu } from '../cpu.js';
import type { Span } from './code-watch.js';
import { buildGraph, type Node } from './graph.js';
import { RegionStore, type Region } from './region-store.js';
import { compileRegions } from './region.js';
import { Targets } from './targets.js';

/** The first four are counts of jumps to an address, and the next three counts of instructions. */
export interface Tuning {
  /** Regions take in the code there. */
  warm: number;
  /** It gets a region along with the next that is hot. Regions run faster from a shared module. */
  ripe: number;
  /** A region is made there. Translating an instruction costs as much as some thousand runs. */
  hot: number;
  /** Its region is made anew, and may now repeat the code of any other. */
  scorching: number;
  longestRegion: number;
  /** The code of a region this short is repeated in others, which saves entering it. */
  shortRegion: number;
  /** This many are interpreted first. A boot is often over sooner than translating would pay. */
  headStart: number;
  /** All are dropped at this many, as modules use up the mappings that a process may have. */
  mostRegions: number;
}

const defaultTuning: Tuning = {
  warm: 100,
  ripe: 1000,
  hot: 3000,
  scorching: 300_000,
  longestRegion: 120,
  shortRegion: 10,
  headStart: 1_000_000,
  mostRegions: 10_000,
};

const mostRegionsInAModule = 100;
/** How much hotter code must get where it keeps changing. */
const restlessPenalty = 30;

/** Makes regions where the core finds code hot, and drops them when that code changes. */
export class Translator {
  readonly regions: RegionStore;
  tuning: Readonly<Tuning> = defaultTuning;
  private readonly targets: Targets;
  private ripe: number[] = [];

  constructor(private readonly cpu: Cpu) {
    this.targets = new Targets(cpu.memory);
    this.regions = new RegionStore(cpu.memory, (address, isRestless) => {
      this.targets.uninstall(address, isRestless ? -restlessPenalty * this.tuning.hot : 0);
    });
    this.tune({});
  }

  tune(changes: Partial<Tuning>): void {
    this.tuning = { ...this.tuning, ...changes };
    for (const name of ['ripe', 'hot', 'scorching', 'longestRegion'] as const) {
      this.cpu.state[slots[name]] = this.tuning[name];
    }
  }

  noteRipe(address: number): void {
    if (this.ripe.push(address) >= mostRegionsInAModule) this.ripe.shift();
  }

  /** Gives a hot address a region, or a scorching one a larger region. */
  prepare(address: number): void {
    if (this.regions.all.length >= this.tuning.mostRegions) this.dropAll();
    const region = this.regions.find(address);
    if (!region) this.translateWithRipe(address);
    else if (this.targets.hasRegion(address)) this.enlarge(region);
    // Last, since another address of the same module may share its entry.
    this.install(address);
  }

  private translateWithRipe(hot: number): void {
    const graphs = new Map<number, Node[]>();
    const covered = new Set<number>();
    const lengthAt = (address: number) =>
      graphs.get(address)?.length ?? this.regions.current.get(address)?.instructions ?? 0;
    const mayRepeat = (address: number) => lengthAt(address) <= this.tuning.shortRegion;
    for (const address of [hot, ...this.ripe]) {
      if (graphs.has(address) || covered.has(address) || this.regions.find(address)) continue;
      const nodes = this.graphAt(address, mayRepeat);
      graphs.set(address, nodes);
      for (const { instruction } of nodes) covered.add(instruction.address);
    }
    this.ripe = [];
    for (const [address, nodes] of graphs) if (nodes.length === 0) this.addEmpty(address);
    this.translate([...graphs.values()].filter((nodes) => nodes.length > 0));
  }

  private enlarge({ address, instructions }: Region): void {
    const nodes = this.graphAt(address, () => true);
    if (nodes.length > instructions) this.translate([nodes]);
  }

  private graphAt(start: number, mayRepeat: (address: number) => boolean): Node[] {
    const { warm, longestRegion } = this.tuning;
    const worth = (address: number) => {
      const heat = this.targets.heatOf(address);
      return heat >= warm && mayRepeat(address) ? heat + 1 : 0;
    };
    return buildGraph(this.cpu, start, { instructions: longestRegion, worth });
  }

  private translate(graphs: Node[][]): void {
    if (graphs.length === 0) return;
    compileRegions(this.cpu, graphs).forEach((place, index) => {
      const instructions = graphs[index].map(({ instruction }) => instruction);
      this.add(instructions[0].address, place, instructions);
    });
  }

  /** It lasts until the opcode there changes. */
  private addEmpty(address: number): void {
    const isInRam = address >= 0 && address < this.cpu.memory.size - 1;
    this.add(address, fixedPlaces.emptyRegion, isInRam ? [{ address, next: address + 2 }] : []);
  }

  private add(address: number, place: number, instructions: Span[]): void {
    this.regions.add(address, place, instructions);
    this.install(address);
  }

  private install(address: number): void {
    const region = this.regions.current.get(address);
    if (region) this.targets.install(address, region.place);
  }

  private dropAll(): void {
    for (const { address, place } of this.regions.all) {
      this.targets.uninstall(address, 0);
      if (place !== fixedPlaces.emptyRegion) this.cpu.core.remove(place);
    }
    this.regions.clear();
  }
}
