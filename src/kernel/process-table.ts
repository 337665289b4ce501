import { fail } from './call.js';
import type { Kernel } from './kernel.js';
import { descriptorSize } from './process-descriptor.js';
import { Process } from './process.js';

export const highestProcessId = 1023;

const entrySize = 4;
const smallestTable = 64;

/** The processes by ID, and their table in guest memory: the highest ID, a size, the addresses. */
export class ProcessTable {
  readonly address: number;
  private readonly processes: (Process | undefined)[] = [];
  private entries = smallestTable;

  constructor(private readonly kernel: Kernel) {
    this.address = kernel.allocator.allocate((highestProcessId + 1) * entrySize);
    kernel.memory.write16(this.address, this.entries - 1);
    kernel.memory.write16(this.address + 2, descriptorSize);
    kernel.globals.set({ processTable: this.address, processDescriptorSize: descriptorSize });
  }

  /** The bytes of the table that have been in use. */
  get size(): number {
    return this.entries * entrySize;
  }

  find(id: number): Process | undefined {
    return this.processes[id];
  }

  all(): Process[] {
    return this.processes.filter((process) => process !== undefined);
  }

  /** A process with the lowest free ID. */
  create(): Process {
    const { allocator, clock, memory } = this.kernel;
    let id = 1;
    while (this.processes[id]) id++;
    if (id > highestProcessId) fail('E$PrcFul');
    const process = new Process(id, allocator.allocate(descriptorSize), clock.moment());
    this.processes[id] = process;
    if (id === this.entries) memory.write16(this.address, (this.entries *= 2) - 1);
    memory.write32(this.address + id * entrySize, process.address);
    return process;
  }

  remove(process: Process): void {
    const siblings = process.parent?.children;
    siblings?.splice(siblings.indexOf(process), 1);
    this.processes[process.id] = undefined;
    this.kernel.memory.write32(this.address + process.id * entrySize, 0);
    this.kernel.allocator.release(process.address, descriptorSize);
  }
}
