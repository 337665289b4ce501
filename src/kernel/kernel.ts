import type { Task } from './call.js';
import type { GuestMemory } from './guest-memory.js';
import type { IoSystem } from './io-system.js';
import type { GuestCaller, Process, Scheduler } from './process.js';

export interface LoadedModule {
  name: string;
  address: number;
  size: number;
  type: number;
  /** A view of guest memory. */
  bytes: Uint8Array;
}

export interface KernelOptions {
  createIo: (kernel: Kernel) => IoSystem;
  /** Told of each call that is not implemented, by name. */
  onUnimplemented?: (name: string, process: Process) => void;
}

export interface ProgramRequest {
  /** One or more modules; the first is forked. */
  modules: Uint8Array;
  args: string[];
  /** As NAME=VALUE. */
  environment: string[];
  /** Opens the standard paths and sets the directories that the program inherits. */
  prepare: (parent: Process) => Task;
  onExit: (status: number) => void;
}

/** The shape of the kernel. */
export interface Kernel {
  readonly memory: GuestMemory;
  readonly io: IoSystem;
  readonly scheduler: Scheduler;
  /** The guest address of the system globals: a6 in system state. */
  readonly globals: { address: number; setDeviceTable(address: number, count: number): void };
  readonly clock: { ticks: number; ticksPerSecond: number; now(): Date };
  readonly allocator: {
    /** Cleared system memory, or E$NoRAM. */
    allocate(size: number): number;
    free(address: number, size: number): void;
  };
  readonly modules: {
    find(name: string, type?: number): LoadedModule | undefined;
    /** Fails with E$MNF. */
    link(name: string, type?: number): LoadedModule;
    unlink(module: LoadedModule): void;
  };
  readonly processes: { find(id: number): Process | undefined };
  sendSignal(process: Process, signal: number): void;
  /** Runs a subroutine in system state, with a4, a6, a7 and sr set. Results are in `registers`. */
  callGuest: GuestCaller;
  /** Fails with E$UnkSvc, and reports the name. */
  unimplemented(name: string, process: Process): never;
  /** Start-up with one program and no bootfile. */
  startProgram(request: ProgramRequest): void;
}
