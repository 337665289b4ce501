import { cpuNumbers } from '../machine/hardware.js';
import { hostCalls } from '../machine/host-calls.js';
import type { Machine } from '../machine/machine.js';
import { moduleSync } from '../module/header.js';
import type { Init } from '../module/init.js';
import { attempt, fail, type Task } from './call.js';
import type { SemaphoreWaits } from './calls/semaphores.js';
import { DispatchTable } from './execution/dispatch.js';
import { prepareSystemCall, runSubroutine } from './execution/guest-calls.js';
import { PollingTable } from './execution/interrupts.js';
import { Processor } from './execution/processor.js';
import { Globals, globalsSize } from './globals.js';
import { GuestMemory } from './guest-memory.js';
import type { IoSystem } from './io-system.js';
import { Allocator, blockSize } from './memory/allocator.js';
import type { Range } from './memory/range-set.js';
import { ModuleDirectory } from './modules/module-directory.js';
import type { Process } from './process.js';
import { EventTable } from './processes/events.js';
import { ProcessTable } from './processes/process-table.js';
import { Scheduler } from './processes/scheduler.js';
import { sendSignal } from './processes/signals.js';
import type { Registers } from './registers.js';
import { Alarms } from './time/alarms.js';
import { SystemClock } from './time/system-clock.js';

export interface KernelOptions {
  createIo: (kernel: Kernel) => IoSystem;
  /** Asked for a module that is not in memory and cannot be loaded. */
  findModule?: (name: string) => Uint8Array | undefined;
}

/** What start-up has found out about the system. */
export interface SystemLayout {
  init: Init;
  /** The RAM that the kernel may give out. */
  ram: Range;
  /** The addresses of the sound modules of the boot, among them init. */
  modules: number[];
}

/** Just above the exception vectors, the first of which points to it. */
const globalsAddress = 0x1000;
export const firstFreeAddress = globalsAddress + globalsSize;

const highestPriority = 0xffff;
const systemBlockSize = 0x100;

/** OS-9's kernel on the host. It is hooks on a machine, whose `run` drives it. */
export class Kernel {
  readonly memory: GuestMemory;
  readonly clock: SystemClock;
  readonly globals: Globals;
  readonly allocator: Allocator;
  readonly modules: ModuleDirectory;
  readonly processes: ProcessTable;
  readonly scheduler: Scheduler;
  readonly alarms: Alarms;
  readonly events: EventTable;
  readonly semaphoreWaits: SemaphoreWaits = new Map();
  readonly polling = new PollingTable(this);
  readonly calls = new DispatchTable();
  readonly io: IoSystem;
  readonly init: Init;
  /** Where guest code that the kernel calls returns to. */
  readonly returnAddress: number;
  /** Process 1, which runs start-up and system-state alarms. */
  readonly systemProcess: Process;
  onProcessEnd?: (process: Process, status: number) => void;
  private readonly processor: Processor;
  private readonly systemJobs: Task[] = [];

  constructor(
    readonly machine: Machine,
    { init, ram, modules }: SystemLayout,
    readonly options: KernelOptions,
  ) {
    this.init = init;
    this.memory = new GuestMemory(machine.memory);
    this.clock = new SystemClock(machine.clock);
    this.globals = this.createGlobals(ram);
    this.allocator = new Allocator(this.memory, [ram], init.memory);
    this.modules = new ModuleDirectory(this);
    for (const address of modules) this.modules.enterPermanent(address);
    this.globals.setLongs({ D_Init: this.modules.link('init').address });
    this.returnAddress = this.placeReturnStub();
    this.processes = new ProcessTable(this);
    this.scheduler = new Scheduler(this.clock, this.globals);
    this.alarms = new Alarms(this.clock);
    this.events = new EventTable(this.scheduler);
    this.systemProcess = this.createSystemProcess();
    this.processor = new Processor(this);
    this.io = options.createIo(this);
    this.calls.add(this.io.calls);
  }

  /** Takes over the CPU, with `startUp` as the system process's first job. */
  start(startUp: Task): void {
    this.runAsSystem(startUp);
    this.processor.resume();
  }

  /** Queues work for the system process. Nobody is told if it fails. */
  runAsSystem(job: Task): void {
    this.systemJobs.push(job);
    this.scheduler.wake(this.systemProcess);
  }

  sendSignal(process: Process, signal: number): void {
    sendSignal(this, process, signal);
  }

  /** Runs a subroutine in system state, with a4, a6, a7 and sr set. Results are in `registers`. */
  *callGuest(process: Process, address: number, registers: Registers): Task {
    prepareSystemCall(this, process, registers);
    registers.pc = address;
    yield* runSubroutine(this, process, registers);
  }

  /** Fails with E$UnkSvc, and reports the name. */
  unimplemented(name: string): never {
    this.machine.observer?.unimplemented(name);
    return fail('E$UnkSvc');
  }

  private createGlobals(ram: Range): Globals {
    const { memory, init, clock } = this;

    const globals = new Globals(memory, globalsAddress, clock);
    memory.clear(0, firstFreeAddress);
    memory.write32(0, globalsAddress);
    return globals
      .setBytes({ D_Compat: init.compatibility })
      .setWords({
        D_ID: moduleSync,
        D_TckSec: clock.ticksPerSecond,
        D_TSlice: init.ticksPerSlice,
        D_MinPty: init.minimumPriority,
        D_MaxAge: init.maximumAge,
      })
      .setLongs({
        D_TotRAM: ram.end,
        D_AddrLim: ram.end,
        D_MinBlk: blockSize,
        D_BlkSiz: systemBlockSize,
        D_MPUTyp: cpuNumbers[this.machine.cpu.model],
      });
  }

  /** In a block of its own, where no change to the module directory can take it away. */
  private placeReturnStub(): number {
    const address = this.allocator.allocate(blockSize);
    this.memory.write16(address, hostCalls.H$Return);
    return address;
  }

  private createSystemProcess(): Process {
    const process = this.processes.create();
    process.priority = highestPriority;
    process.waitingFor = 'sleep';
    process.deaf = true;
    process.top.task = this.serveJobs(process);
    this.globals.setLongs({ D_SysPrc: process.address });
    return process;
  }

  private *serveJobs(process: Process): Task {
    for (;;) {
      const job = this.systemJobs.shift();
      if (job) yield* attempt(job);
      else yield* this.scheduler.sleep(process);
    }
  }
}
