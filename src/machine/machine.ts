import { Cpu, type CpuOptions } from '../cpu/cpu.js';
import { statusBits } from '../cpu/flags.js';
import type { Memory } from '../cpu/memory.js';
import { instructionsPerSecond, VirtualClock } from './clock.js';
import { ConsoleDevice } from './console.js';
import { Disks } from './disks.js';
import { hostCalls, type HostCall } from './host-calls.js';
import type { Observer, Registers, Stop } from './observer.js';

export interface MachineOptions extends CpuOptions {
  /** The date at power-on. */
  date: Date;
}

/** Where the boot ROM put the bootfile. */
export interface BootArea {
  address: number;
  size: number;
  /** The RAM from here to the end is the kernel's to give out. */
  freeAddress: number;
}

const longestSlice = instructionsPerSecond;

/**
 * A CPU, its RAM, virtual time and the devices. A kernel on the host works through hooks: host
 * calls, `cpu.onException` and clock events. It says that it is idle by setting `cpu.stopped`.
 */
export class Machine {
  readonly cpu: Cpu;
  readonly memory: Memory;
  readonly clock: VirtualClock;
  readonly console = new ConsoleDevice();
  readonly disks = new Disks();
  observer?: Observer;
  bootArea?: BootArea;
  /** Called when the CPU is stopped, before time skips to the next event. It may type or stop. */
  onIdle?: () => void;
  private readonly handlers = new Map<number, () => void>();
  private stopCause?: Stop;
  private inSlice = false;

  constructor(options: MachineOptions) {
    const cpu = (this.cpu = new Cpu(options));
    this.memory = cpu.memory;
    this.clock = new VirtualClock(
      () => cpu.instructions,
      options.date,
      () => this.endSlice(),
    );
    cpu.onHostCall = (opcode) => {
      // To a program these are line-A instructions like any other.
      const handler = cpu.sr & statusBits.supervisor ? this.handlers.get(opcode) : undefined;
      handler?.();
      return handler !== undefined;
    };
  }

  /** For system state only. The handler finds `cpu.pc` after the opcode. */
  onHostCall(name: HostCall, handler: () => void): void {
    this.handlers.set(hostCalls[name], handler);
  }

  /** Ends `run` after the present instruction. The first cause counts. */
  stop(cause: Stop): void {
    this.stopCause ??= cause;
    this.endSlice();
  }

  /** Runs until `stop`, skipping idle time. After a `requested` or `idle` stop it may run again. */
  run(): Stop {
    this.clock.fireDue();
    while (!this.stopCause) {
      this.runSlice();
      if (!this.stopCause) this.clock.fireDue();
    }
    const cause = this.stopCause;
    this.stopCause = undefined;
    return cause;
  }

  /** A copy of the registers, as if the next instruction were at `pc`. */
  captureRegisters(pc = this.cpu.pc): Registers {
    return { values: this.cpu.registers.slice(), pc, sr: this.cpu.sr };
  }

  private runSlice(): void {
    const { cpu, clock } = this;
    const before = cpu.instructions;
    this.inSlice = true;
    const end = cpu.run(Math.min(clock.untilNextEvent, longestSlice));
    this.inSlice = false;
    if (cpu.doubleFault) {
      const { vector, instructionAddress, fault } = cpu.doubleFault;
      const registers = this.captureRegisters(instructionAddress);
      this.stop({ kind: 'crash', fault: { vector, registers, address: fault?.address } });
    } else if (end === 'stopped' && cpu.instructions === before) this.idle();
  }

  private idle(): void {
    const unread = this.console.unread;
    this.onIdle?.();
    if (this.stopCause || !this.cpu.stopped || this.console.unread !== unread) return;
    if (!this.clock.skipToNextEvent()) this.stop({ kind: 'idle' });
  }

  private endSlice(): void {
    if (this.inSlice) this.cpu.requestStop();
  }
}
