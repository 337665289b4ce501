import type { Cpu } from '../cpu.js';
import { slots } from '../registers.js';
import { CodeWatch, type Span } from './code-watch.js';
import { buildGraph } from './graph.js';
import { compileRegion, type RegionCode } from './region.js';

export interface Tuning {
  /** The jumps to an address after which a region is made there. */
  hot: number;
  /** The jumps to an address after which regions take in the code there. */
  warm: number;
  /** The most instructions in a region. */
  longestRegion: number;
}

interface Region {
  address: number;
  code: RegionCode;
  spans: Span[];
}

/** Counts and regions are looked up by the low bits of the address. */
const tableSize = 0x10000;
const indexOf = (address: number) => (address >> 1) & (tableSize - 1);
const { remaining } = slots;

/** Counts the jumps to each address, translates the hot ones, and runs the regions. */
export function createTranslator(cpu: Cpu) {
  const { state } = cpu;
  const tuning: Tuning = { hot: 3000, warm: 300, longestRegion: 120 };
  const heat = new Int32Array(tableSize);
  /** The marked address of the region in `codes`. */
  const entries = new Int32Array(tableSize);
  const codes = new Array<RegionCode>(tableSize);
  const regions = new Map<number, Region>();
  const watch = new CodeWatch<Region>(cpu.memory, forget);

  function forget({ address }: Region): void {
    regions.delete(address);
    entries[indexOf(address)] = heat[indexOf(address)] = 0;
  }

  function worth(address: number): number {
    // A second copy of code would cost V8 as much to optimise as the first.
    if (regions.has(address)) return 0;
    const count = heat[indexOf(address)];
    return count >= tuning.warm ? count + 1 : 0;
  }

  function translate(address: number): Region {
    const nodes = buildGraph(cpu, address, { instructions: tuning.longestRegion, worth });
    const spans = nodes.map(({ instruction }) => instruction);
    const region = {
      address,
      spans,
      code: nodes.length > 0 ? compileRegion(cpu, nodes) : () => address,
    };
    regions.set(address, region);
    watch.add(region);
    return region;
  }

  function install(address: number): void {
    codes[indexOf(address)] = (regions.get(address) ?? translate(address)).code;
    entries[indexOf(address)] = address | 1;
  }

  /** Runs regions from a marked address for as long as there are any; gives where to interpret. */
  function enter(marked: number): number {
    let pc = marked;
    while (pc & 1) {
      const index = (pc >> 1) & (tableSize - 1);
      if (entries[index] === pc) pc = codes[index]();
      // The end of a slice is always interpreted, which says nothing about the code there.
      else if (state[remaining] < tuning.longestRegion || ++heat[index] < tuning.hot) return pc - 1;
      else install(pc - 1);
    }
    return pc;
  }

  return { tuning, regions: regions as ReadonlyMap<number, Region>, enter };
}

export type Translator = ReturnType<typeof createTranslator>;
