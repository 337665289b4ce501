import { statusBits } from '../cpu/flags.js';
import { trapCount, vectors, type CpuException } from '../cpu/vectors.js';
import { systemGlobals } from '../module/definitions/globals.js';
import { processDescriptor } from '../module/definitions/kernel.js';
import { moduleTypes } from '../module/header.js';
import type { Init } from '../module/init.js';
import { callNumbers } from '../os9/calls.js';
import { deviceOf } from '../os9/device-name.js';
import { sameName } from '../os9/text.js';
import { handlerOf, romMap } from './boot-rom.js';
import { CallStacks } from './call-stacks.js';
import type { Machine } from './machine.js';
import { moduleAt } from './module-at.js';
import type { Fault } from './observer.js';

const trapLength = 4;
const mostFaultsInACall = 1000;
const longestRomText = 200;
const { I$Open, I$ChgDir, F$Load, F$Fork, F$Wait } = callNumbers;

/** These probe for hardware, or follow a program's pointers, and recover from a fault. */
const recoveringModules = /^(kernel|ioman|fpu|fpsp|intsp)$/i;

export interface PendingCall {
  number: number;
  /** d1, which for a read or a write is its count of bytes. */
  count: number;
  returnAddress: number;
  bySystem: boolean;
}

/** Watches a real kernel from outside, and tells the machine's observer what it does. */
export class KernelWatch {
  private readonly pending = new CallStacks<PendingCall>();
  private isStartingUp = true;
  /** Remembered, since `fpu` takes an exception for each floating-point instruction. */
  private extensionHandler?: number;
  private romText = '';
  private lastException?: Fault;
  /** Those that the kernel has not yet turned into the error of a call. */
  private systemFaults: Fault[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly init?: Init,
  ) {
    const { cpu, console } = machine;
    cpu.onException = (exception) => {
      this.see(exception);
      return false;
    };
    cpu.onReturn = () => this.seeReturn();
    machine.onHostCall('H$RomPut', () => {
      this.romText = this.romText.slice(-longestRomText) + String.fromCharCode(cpu.d[0] & 0xff);
      console.write(Uint8Array.of(cpu.d[0]));
    });
    machine.onHostCall('H$RomStop', () => this.giveUp(this.systemFaults.at(0)));
    machine.onHostCall('H$RomFault', () => this.giveUp(this.lastException));
  }

  /** For the built-in kernel, which reports for itself. */
  detach(): void {
    this.machine.cpu.onException = undefined;
    this.machine.cpu.onReturn = undefined;
  }

  /** The system call that the current process is in. */
  currentCall(): PendingCall | undefined {
    return this.pending.latest(this.processId());
  }

  private see({ vector, instructionAddress, fault, level }: CpuException): void {
    if (level !== undefined) return;
    if (vector === vectors.trap) return this.seeCall(instructionAddress);
    const registers = this.machine.captureRegisters(instructionAddress);
    this.lastException = { vector, registers, address: fault?.address };
    if (vector > vectors.lineF || vector === vectors.trace) return;
    if (this.inSystemState()) this.seeSystemFault(this.lastException);
    else if (!this.isHandled(vector)) {
      this.machine.observer?.processFaulted(this.processId(), this.lastException);
    }
  }

  /** By an extension such as `fpu`, or by the process through F$STrap. */
  private isHandled(vector: number): boolean {
    const { memory } = this.machine;
    const handlers = this.process() + processDescriptor.P$Except;
    const entry = handlers + 4 * (vector - vectors.busError);
    if (memory.contains(entry, 4) && memory.read32(entry) !== 0) return true;
    const handler = handlerOf(memory, vector);
    if (handler === this.extensionHandler) return true;
    if (sameName(moduleAt(memory, handler)?.module ?? 'kernel', 'kernel')) return false;
    this.extensionHandler = handler;
    return true;
  }

  private seeSystemFault(fault: Fault): void {
    const { memory, observer } = this.machine;
    const place = moduleAt(memory, fault.registers.pc);
    const isProbe = this.isStartingUp && sameName(place?.module ?? '', 'kernel');
    if (!isProbe && this.systemFaults.push(fault) > mostFaultsInACall) {
      this.giveUp(this.systemFaults[0]);
    }
    const recovers =
      place?.type === moduleTypes.FlMgr || recoveringModules.test(place?.module ?? '');
    if (!recovers) observer?.processFaulted(this.processId(), fault);
  }

  private seeCall(address: number): void {
    const { cpu, memory, observer } = this.machine;
    const processId = this.processId();
    const bySystem = this.inSystemState();
    if (bySystem && (this.pending.latest(processId) || this.isHousekeeping(address))) return;
    if (!memory.contains(address, trapLength)) return;
    if (!bySystem && this.isStartingUp) this.endStartup();
    const number = memory.read16(address + 2);
    const returnAddress = address + trapLength;
    this.pending.start(processId, { number, count: cpu.d[1], returnAddress, bySystem });
    observer?.callStarted(processId, number, cpu.registers, address);
  }

  /** TRAP #1 to #15 go to trap handlers. They need watching only where they lead to the ROM. */
  private endStartup(): void {
    const { cpu, memory } = this.machine;
    this.isStartingUp = false;
    let quiet = 0;
    for (let trap = 1; trap < trapCount; trap++) {
      if (handlerOf(memory, vectors.trap + trap) >= romMap.boot) quiet |= 1 << trap;
    }
    cpu.quietTraps = quiet;
  }

  /** The calls that the system makes for an interrupt, or to start or end a process. */
  private isHousekeeping(address: number): boolean {
    const { cpu, memory } = this.machine;
    if (this.isStartingUp) return false;
    if (cpu.sr & statusBits.interruptMask) return true;
    return moduleAt(memory, address)?.type !== moduleTypes.Prgrm;
  }

  private seeReturn(): void {
    const { cpu, observer } = this.machine;
    const processId = this.processId();
    const call = this.pending.latest(processId);
    if (call?.returnAddress !== cpu.pc) return;
    const error = cpu.ccr & statusBits.carry ? cpu.d[1] & 0xffff : undefined;
    this.systemFaults = [];
    this.pending.end(processId);
    if (call.number === F$Wait && error === undefined) this.pending.forget(cpu.d[0] & 0xffff);
    observer?.callEnded(processId, cpu.registers, error);
    if (call.bySystem && this.isStartingUp) this.seeStartup(call.number, error);
  }

  /** A kernel opens the console, changes to the system device and forks, as init directs. */
  private seeStartup(call: number, error?: number): void {
    const { machine, init } = this;
    if (!init) return;
    if (call === I$Open) {
      if (error === undefined) machine.observer?.stageReached('console opened');
      else machine.stop({ kind: 'panic', ...cannotOpen('console', init.console, error) });
    } else if (call === I$ChgDir) {
      if (error === undefined) machine.observer?.stageReached('system disk opened');
      else machine.observer?.startupFailed(cannotOpen('system device', init.systemDevice, error));
    } else if (call === F$Fork && error === undefined) {
      machine.observer?.stageReached('first program started');
    } else if ((call === F$Fork || call === F$Load) && error !== undefined) {
      const module = init.firstProgram;
      const message = `cannot start the first program ${module}`;
      machine.stop({ kind: 'panic', message, error, module });
    }
  }

  /** The kernel has called the ROM's debugger, or cannot deal with an exception. */
  private giveUp(fault?: Fault): void {
    const said = this.romText.replace(/[^!-~]+/g, ' ').trim();
    const message = `the kernel called the ROM's debugger${said ? `, saying "${said}"` : ''}`;
    this.machine.stop(fault ? { kind: 'crash', fault } : { kind: 'panic', message });
  }

  private inSystemState(): boolean {
    return (this.machine.cpu.sr & statusBits.supervisor) !== 0;
  }

  private process(): number {
    return this.machine.memory.read32(romMap.globals + systemGlobals.D_Proc);
  }

  private processId(): number {
    const { memory } = this.machine;
    const process = this.process();
    const exists = process !== 0 && memory.contains(process, 2);
    return exists ? memory.read16(process + processDescriptor.P$ID) : 0;
  }
}

function cannotOpen(role: string, path: string, error: number) {
  return { message: `cannot open the ${role} ${path}`, error, module: deviceOf(path) };
}
