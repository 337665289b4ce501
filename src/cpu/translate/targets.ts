import { areas, integersPerTarget, targetCount, targetFields, targetMask } from '../core/layout.js';
import type { Memory } from '../memory.js';

const startOf = (address: number) => ((address & targetMask) >> 1) * integersPerTarget;

/** The host's view of the table in which the core counts jumps and looks up regions. */
export class Targets {
  private readonly fields: Int32Array;

  constructor({ linear }: Memory) {
    this.fields = new Int32Array(linear.buffer, areas.targets, integersPerTarget * targetCount);
  }

  heatOf(address: number): number {
    return this.fields[startOf(address) + targetFields.heat];
  }

  hasRegion(address: number): boolean {
    return this.fields[startOf(address) + targetFields.entry] === (address | 1);
  }

  install(address: number, place: number): void {
    this.fields[startOf(address) + targetFields.entry] = address | 1;
    this.fields[startOf(address) + targetFields.place] = place;
  }

  uninstall(address: number, heat: number): void {
    this.fields[startOf(address) + targetFields.entry] = 0;
    this.fields[startOf(address) + targetFields.heat] = heat;
  }
}
