import type { Cpu } from '../cpu/cpu.js';
import type { Memory } from '../cpu/memory.js';
import { vectors } from '../cpu/vectors.js';
import { driverStorage, pathDescriptor } from '../module/definitions/io.js';
import {
  processDescriptor,
  processStates,
  registerFrame,
  signalRanges,
} from '../module/definitions/kernel.js';
import { callNumbers } from '../os9/calls.js';
import { signals } from '../os9/constants.js';
import { statusCodes } from '../os9/status-codes.js';
import { space } from '../os9/text.js';
import type { ConsoleDevice } from './console.js';
import { serveDriverCalls, type Outcome } from './driver-call.js';
import type { PendingCall } from './kernel-watch.js';
import type { Machine } from './machine.js';

const interruptLevel = 4;
const pollingPriority = 1;
const condemnedState = 1 << processStates.Condemn;
const sleepAndRetry = 0;
const readCalls: readonly unknown[] = [callNumbers.I$Read, callNumbers.I$ReadLn];
const writeCalls: readonly unknown[] = [callNumbers.I$Write, callNumbers.I$WritLn];

interface Signal {
  processId: number;
  code: number;
}

/**
 * The host's half of src/guest/console.a. On entry a1 is the path descriptor, a2 the static
 * storage and a4 the process. Other ports of the same driver are lines with nothing attached.
 */
export class ConsoleDriver {
  private readonly cpu: Cpu;
  private readonly memory: Memory;
  private readonly console: ConsoleDevice;
  /** The static storage of the connected port, while it is attached. */
  private storage?: number;
  private readonly dueSignals: Signal[] = [];
  private onDataReady?: Signal & { path: number };

  constructor(
    machine: Machine,
    private readonly connectedPort: number | undefined,
    private readonly currentCall: () => PendingCall | undefined,
  ) {
    ({ cpu: this.cpu, memory: this.memory, console: this.console } = machine);
    this.console.onInput((byte) => this.receive(byte));
    serveDriverCalls(machine, {
      H$ConIrq: () => this.prepareIrq(),
      H$ConRead: () => this.read(),
      H$ConWrite: () => this.write(),
      H$ConGet: () => this.getStatus(),
      H$ConSet: () => this.setStatus(),
      H$ConSignal: () => this.nextSignal(),
    });
  }

  private get connected(): boolean {
    return this.cpu.a[2] === this.storage;
  }

  /** a0 is the service routine, or 0 when the device is detached. */
  private prepareIrq(): void {
    const { d, a } = this.cpu;
    const port = this.memory.read32(a[2] + driverStorage.V_PORT);
    if (a[0] === 0 && this.connected) this.storage = undefined;
    else if (a[0] !== 0 && port === (this.connectedPort ?? port)) this.storage ??= a[2];
    [d[0], d[1], a[3]] = [vectors.autovector + interruptLevel, pollingPriority, port];
  }

  private read(): Outcome {
    const { d, a } = this.cpu;
    const storage = a[2];
    // SCF reads during a write only to pause at the end of a page.
    if (writeCalls.includes(this.currentCall()?.number) && !this.console.pagePauses) {
      d[0] = space;
      return;
    }
    this.memory.write16(storage + driverStorage.V_WAKE, 0);
    const deadly = this.deadlySignal(a[4]);
    if (deadly !== undefined && this.connected) this.console.stopAsking();
    if (deadly !== undefined) return deadly;
    if (this.connected && this.onDataReady) return 'E$NotRdy';
    const byte = this.connected ? this.console.read() : undefined;
    if (byte !== undefined) {
      d[0] = byte;
      return;
    }
    const reader = this.memory.read16(a[4] + processDescriptor.P$ID);
    this.memory.write16(storage + driverStorage.V_WAKE, reader);
    return sleepAndRetry;
  }

  /** The error with which a signal ends a read. */
  private deadlySignal(process: number): Outcome {
    const signal = this.memory.read16(process + processDescriptor.P$Signal);
    if (signal > signals.S$Wake && signal < signalRanges.S$Deadly) return signal;
    if (this.memory.read8(process + processDescriptor.P$State) & condemnedState) return 'E$PrcAbt';
  }

  private write(): void {
    if (!this.connected) return;
    const bytes = Uint8Array.of(this.cpu.d[0]);
    const call = this.currentCall();
    if (readCalls.includes(call?.number)) this.console.echo(bytes);
    else this.console.write(bytes, call?.count);
  }

  private getStatus(): Outcome {
    const code = this.cpu.d[0] & 0xffff;
    if (code === statusCodes.SS_EOF) return;
    if (code !== statusCodes.SS_Ready) return 'E$UnkSvc';
    const count = this.connected ? this.console.poll() : 0;
    if (count === 0) return 'E$NotRdy';
    this.memory.write32(this.callerRegisters() + registerFrame.R$d1, count);
  }

  private setStatus(): Outcome {
    const code = this.cpu.d[0] & 0xffff;
    if (code !== statusCodes.SS_SSig && code !== statusCodes.SS_Relea) return 'E$UnkSvc';
    if (!this.connected) return;
    const path = this.memory.read16(this.cpu.a[1] + pathDescriptor.PD_PD);
    const processId = this.memory.read16(this.cpu.a[4] + processDescriptor.P$ID);
    if (code === statusCodes.SS_SSig) return this.signalOnData(processId, path);
    if (this.onDataReady?.processId === processId && this.onDataReady.path === path) {
      this.onDataReady = undefined;
      this.console.stopAsking();
    }
  }

  private signalOnData(processId: number, path: number): Outcome {
    if (this.onDataReady) return 'E$NotRdy';
    const code = this.memory.read32(this.callerRegisters() + registerFrame.R$d2) & 0xffff;
    if (this.console.unread > 0) return this.send({ processId, code });
    this.onDataReady = { processId, code, path };
    this.console.awaitInput();
  }

  private callerRegisters(): number {
    return this.memory.read32(this.cpu.a[1] + pathDescriptor.PD_RGS);
  }

  private receive(byte: number): void {
    const { memory, storage } = this;
    if (storage === undefined) return;
    const is = (field: number) => byte !== 0 && byte === memory.read8(storage + field);
    const processId = memory.read16(storage + driverStorage.V_LPRC);
    if (is(driverStorage.V_INTR)) this.send({ processId, code: signals.S$Intrpt });
    if (is(driverStorage.V_QUIT)) this.send({ processId, code: signals.S$Abort });
    if (is(driverStorage.V_PCHR)) memory.write8(storage + driverStorage.V_PAUS, 1);
    if (this.onDataReady) this.send(this.onDataReady);
    this.onDataReady = undefined;
    const reader = memory.read16(storage + driverStorage.V_WAKE);
    memory.write16(storage + driverStorage.V_WAKE, 0);
    this.send({ processId: reader, code: signals.S$Wake });
  }

  /** Only guest code can make the call, so the interrupt's service routine does. */
  private send(signal: Signal): void {
    if (signal.processId === 0) return;
    this.dueSignals.push(signal);
    this.cpu.raiseInterrupt(interruptLevel);
  }

  private nextSignal(): Outcome {
    const signal = this.dueSignals.shift();
    if (this.dueSignals.length === 0) this.cpu.clearInterrupt(interruptLevel);
    if (!signal) return 'carry';
    [this.cpu.d[0], this.cpu.d[1]] = [signal.processId, signal.code];
  }
}
