import { Memory } from './memory.js';
import { addressMask, type CpuModel } from './models.js';
import type { CpuException } from './vectors.js';

export interface CpuOptions {
  model: CpuModel;
  /** Bytes of RAM, from address 0. */
  ramSize: number;
  /** Whether hot code is translated to JavaScript. The results are the same. Default: true. */
  translate?: boolean;
}

/** Why `run` returned: budget spent, STOP with no interrupt due, double fault, `requestStop`. */
export type RunEnd = 'budget' | 'stopped' | 'halted' | 'requested';

export class Cpu {
  readonly model: CpuModel;
  readonly memory: Memory;
  /** d0-d7 then a0-a7, unsigned; `d` and `a` are views of it. a[7] is the active stack pointer. */
  readonly registers = new Uint32Array(16);
  readonly d = this.registers.subarray(0, 8);
  readonly a = this.registers.subarray(8);
  pc = 0;
  /** Setting it switches a[7] between the stack pointers. */
  sr = 0x2700;
  ccr = 0;
  /** These three are right whether or not they are the active one. */
  usp = 0;
  ssp = 0;
  msp = 0;
  vbr = 0;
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
  /** Called before each instruction. While it is set, nothing is translated. */
  onInstruction?: (address: number) => void;

  constructor({ model, ramSize, translate = true }: CpuOptions) {
    this.model = model;
    this.memory = new Memory(ramSize, addressMask(model));
    this.translate = translate;
  }

  /** Instructions begun so far: the virtual time. It is exact inside hooks too. */
  get instructions(): number {
    return 0;
  }

  /** Runs at most `budget` instructions. A hook may call it again, to run a guest routine. */
  run(budget: number): RunEnd {
    throw new Error(`the interpreter has not landed yet (${budget})`);
  }

  /** From a hook: ends the innermost `run` after this instruction. */
  requestStop(): void {}

  /** Holds an interrupt line until `clearInterrupt`. Without a vector it is autovectored. */
  raiseInterrupt(level: number, vector?: number): void {
    void [level, vector];
  }

  clearInterrupt(level: number): void {
    void level;
  }
}
