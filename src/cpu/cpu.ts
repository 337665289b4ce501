import { createBus, oddJump, type Bus } from './bus.js';
import { connectCore } from './core/connect.js';
import type { Core } from './core/core.js';
import { slots } from './core/layout.js';
import { statusBits } from './flags.js';
import { noFrame, pushFrame } from './frames.js';
import { Memory } from './memory.js';
import { addressMask, needsAlignment, type CpuModel } from './models.js';
import { Registers } from './registers.js';
import { decodeAt } from './table/decode.js';
import { Translator } from './translate/translator.js';
import { GuestFault, trapCount, vectors, type CpuException } from './vectors.js';

export interface CpuOptions {
  model: CpuModel;
  /** Bytes of RAM, from address 0. */
  ramSize: number;
  /** Whether hot code is translated. The results are the same. Default: true. */
  translate?: boolean;
}

/** Why `run` returned: budget spent, STOP with no interrupt due, double fault, `requestStop`. */
export type RunEnd = 'budget' | 'stopped' | 'halted' | 'requested';

/** Exceptions that stack the address of their instruction, which has not run. */
const refusals: number[] = [
  vectors.illegalInstruction,
  vectors.privilegeViolation,
  vectors.lineA,
  vectors.lineF,
  vectors.formatError,
];

const traceBits = statusBits.trace | statusBits.traceFlow;
const unmaskableLevel = 7;
/** A slice is the instructions that run with no look at interrupts; its count must fit a slot. */
const longestSlice = 2 ** 30;

/** A processor of the 68000 family with its memory. */
export class Cpu extends Registers {
  readonly memory: Memory;
  /** Memory as instructions see it. */
  readonly bus: Bus;
  /** Set by STOP, cleared by an interrupt (or by the host). */
  stopped = false;
  /** The fault that struck while another was being taken. The CPU runs no more. */
  doubleFault?: CpuException;
  translate: boolean;

  /** Sees each line-A opcode, with `pc` after it. False: take the line-A exception. */
  onHostCall?: (opcode: number) => boolean;
  /**
   * Sees each exception and interrupt before it is taken, with `pc` as it would be stacked (for
   * TRAP, after the opcode). True: the host has dealt with it, and the CPU goes on from its registers.
   */
  onException?: (exception: CpuException) => boolean;
  /** Called when an RTE has restored the PC, SR and stack pointer; perhaps not after a quiet trap. */
  onReturn?: () => void;
  /** Called before each instruction. While it is set, nothing is translated. */
  onInstruction?: (address: number) => void;

  readonly translator: Translator;
  readonly core: Core;
  private sliceEnd = 0;
  private stopRequested = false;
  private traceCancelled = false;
  /** The vector of each interrupt level that is being asked for. */
  private readonly requests: (number | undefined)[] = [];
  private unmaskableEdge = false;

  constructor({ model, ramSize, translate = true }: CpuOptions) {
    const memory = new Memory(ramSize, addressMask(model));
    super(model, memory.linear.buffer);
    this.memory = memory;
    this.bus = createBus(this.memory, needsAlignment(model));
    this.translate = translate;
    this.state[slots.quietFrame] = noFrame;
    this.translator = new Translator(this);
    this.core = connectCore(this);
  }

  /** Instructions begun so far: the virtual time. It is exact inside hooks too. */
  get instructions(): number {
    return this.sliceEnd - this.state[slots.remaining];
  }

  /** A bit for each TRAP that `onException` does not see from user state. Regions can take those. */
  set quietTraps(mask: number) {
    this.state[slots.quietTraps] = mask;
  }

  /** Runs at most `budget` instructions. A hook may call it again, to run a guest routine. */
  run(budget: number): RunEnd {
    const deadline = this.instructions + Math.ceil(budget);
    const outerRequest = this.stopRequested;
    const outerInstruction = this.state[slots.instruction];
    this.stopRequested = false;
    try {
      for (;;) {
        if (this.doubleFault) return 'halted';
        if (this.stopRequested) return 'requested';
        const interruptIsDue = this.interruptIsDue();
        if (this.stopped && !interruptIsDue) return 'stopped';
        if (this.instructions >= deadline) return 'budget';
        this.advance(interruptIsDue, deadline - this.instructions);
      }
    } finally {
      this.startSlice(0);
      this.stopRequested = outerRequest;
      this.state[slots.instruction] = outerInstruction;
    }
  }

  /** From a hook: ends the innermost `run` after this instruction. */
  requestStop(): void {
    this.stopRequested = true;
  }

  /**
   * Holds an interrupt line until `clearInterrupt`, or until `onException` deals with it.
   * Without a vector it is autovectored.
   */
  raiseInterrupt(level: number, vector = vectors.autovector + level): void {
    if (level === unmaskableLevel && this.requests[level] === undefined) this.unmaskableEdge = true;
    this.setRequest(level, vector);
  }

  clearInterrupt(level: number): void {
    if (level === unmaskableLevel) this.unmaskableEdge = false;
    this.setRequest(level, undefined);
  }

  /** For instructions: takes the exception that the current one causes. */
  raise(vector: number, operandAddress?: number): void {
    const instructionAddress = this.state[slots.instruction] >>> 0;
    if (refusals.includes(vector)) {
      this.traceCancelled = true;
      if (operandAddress === undefined) this.pc = instructionAddress;
    }
    this.take({ vector, instructionAddress, operandAddress });
  }

  /** For handlers: what to return once a routine or the host may have changed anything. */
  resume(): number {
    if (this.pc & 1) oddJump(this.pc);
    const mustEnd = this.stopped || this.stopRequested || this.interruptIsDue();
    if (mustEnd || this.isStepping()) this.startSlice(0);
    return this.pc | 1;
  }

  private startSlice(length: number): void {
    this.sliceEnd = this.instructions + length;
    this.state[slots.remaining] = length;
  }

  private setRequest(level: number, vector: number | undefined): void {
    this.requests[level] = vector;
    const highest = this.requests.findLastIndex((request) => request !== undefined);
    this.state[slots.interruptLevel] = Math.max(highest, 0);
  }

  private interruptIsDue(): boolean {
    const mask = (this.state[slots.system] & statusBits.interruptMask) >> 8;
    return this.state[slots.interruptLevel] > mask || this.unmaskableEdge;
  }

  private isStepping(): boolean {
    return (this.state[slots.system] & traceBits) !== 0 || this.onInstruction !== undefined;
  }

  private advance(interruptIsDue: boolean, budget: number): void {
    try {
      if (interruptIsDue) this.takeInterrupt();
      else if (this.isStepping()) this.step();
      else this.runFreely(Math.min(budget, longestSlice));
    } catch (error) {
      if (!(error instanceof GuestFault)) throw error;
      this.takeFault(error);
    }
  }

  private runFreely(length: number): void {
    const untilTranslating = this.translator.tuning.headStart - this.instructions;
    if (untilTranslating > 0) this.runSlice(Math.min(length, untilTranslating), false);
    else this.runSlice(length, this.translate);
  }

  private runSlice(length: number, translate: boolean): void {
    this.startSlice(length);
    this.pc = this.core.functions.run(this.pc | 0, Number(translate)) >>> 0;
  }

  private step(): void {
    this.onInstruction?.(this.pc);
    const instructionAddress = this.pc;
    const { memory, model } = this;
    const tracing = this.sr & traceBits;
    const start = instructionAddress & memory.addressMask;
    const onlyFlow = tracing === statusBits.traceFlow;
    const length = onlyFlow ? (decodeAt(model, memory.bytes, start)?.next ?? start) - start : -1;
    this.traceCancelled = false;
    this.runSlice(1, false);
    if (!tracing || this.traceCancelled || this.pc === instructionAddress + length) return;
    this.stopped = false;
    this.take({ vector: vectors.trace, instructionAddress });
  }

  private takeInterrupt(): void {
    const level = this.state[slots.interruptLevel];
    const vector = this.requests[level] ?? vectors.autovector;
    this.state[slots.instruction] = this.pc;
    this.stopped = this.unmaskableEdge = false;
    if (!this.take({ vector, instructionAddress: this.pc, level })) this.clearInterrupt(level);
  }

  private takeFault(fault: GuestFault): void {
    const instructionAddress = this.state[slots.instruction] >>> 0;
    // A 68000 stacks a PC somewhat past the opcode. The later models restart the instruction.
    this.pc = (instructionAddress + (this.model === '68000' ? 2 : 0)) >>> 0;
    try {
      if (this.take({ vector: fault.vector, instructionAddress, fault }))
        this.bus.fetch16(this.pc | 0);
    } catch (error) {
      if (!(error instanceof GuestFault)) throw error;
      this.doubleFault = { vector: error.vector, instructionAddress, fault: error };
    }
  }

  private isQuiet({ vector, level }: CpuException): boolean {
    const { state } = this;
    const number = vector - vectors.trap;
    const isTrap = level === undefined && number >= 0 && number < trapCount;
    const inUserState = (state[slots.system] & statusBits.supervisor) === 0;
    return isTrap && inUserState && ((state[slots.quietTraps] >> number) & 1) === 1;
  }

  /** False if the host dealt with it instead. */
  private take(exception: CpuException): boolean {
    this.state[slots.quietFrame] = noFrame;
    if (!this.isQuiet(exception) && this.onException?.(exception)) {
      if ((this.state[slots.system] & traceBits) === 0) this.traceCancelled = true;
      return false;
    }
    pushFrame(this, exception);
    return true;
  }
}
