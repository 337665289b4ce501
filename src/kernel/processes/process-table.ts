import { fail } from '../call.js';
import type { Kernel } from '../kernel.js';
import { Process } from '../process.js';
import { descriptorSize } from './process-descriptor.js';

const highestProcessId = 1023;

const entrySize = 4;
const smallestTable = 64;

/** The processes by ID, and their table in guest memory: the highest ID, a size, the addresses. */
export class ProcessTable {
  readonly address: number;
  private readonly processes: (Process | undefined)[] = [];
  private entries = smallestTable;
  private lastId = 0;

  constructor(private readonly kernel: Kernel) {
    this.address = kernel.allocator.allocate((highestProcessId + 1) * entrySize);
    kernel.memory.write16(this.address, this.entries - 1);
    kernel.memory.write16(this.address + 2, descriptorSize);
    kernel.globals.setLongs({ D_PrcDBT: this.address }).setWords({ D_ProcSz: descriptorSize });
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

  create(): Process {
    const { allocator, clock, memory } = this.kernel;
    const id = (this.lastId = this.freeId());
    const process = new Process(id, allocator.allocate(descriptorSize), clock.moment());
    this.processes[id] = process;
    if (id === this.entries) memory.write16(this.address, (this.entries *= 2) - 1);
    memory.write32(this.address + id * entrySize, process.address);
    return process;
  }

  /** IDs go round the table, which grows only when it is full. */
  private freeId(): number {
    for (let step = 0; step < this.entries - 1; step++) {
      const id = ((this.lastId + step) % (this.entries - 1)) + 1;
      if (!this.processes[id]) return id;
    }
    return this.entries <= highestProcessId ? this.entries : fail('E$PrcFul');
  }

  remove(process: Process): void {
    const siblings = process.parent?.children;
    siblings?.splice(siblings.indexOf(process), 1);
    this.processes[process.id] = undefined;
    this.kernel.memory.write32(this.address + process.id * entrySize, 0);
    this.kernel.allocator.release(process.address, descriptorSize);
  }
}
