import { slotCount, slots } from './core/layout.js';
import { evaluateFlags, flagKinds, statusBits } from './flags.js';
import { from68020AndCpu32, withMasterStack, type CpuModel } from './models.js';

const { zero, negative, overflow, carry, supervisor, master } = statusBits;

/** The flags that `flagKinds.result` takes from its right value. */
export const explicitFlags = negative | overflow | carry;

const stacks = {
  user: slots.userStack,
  interrupt: slots.interruptStack,
  master: slots.masterStack,
} as const;
type Stack = (typeof stacks)[keyof typeof stacks];

/** The programmer's model. All values are unsigned. */
export class Registers {
  /** The `slots`, which generated code works on. */
  readonly state: Int32Array;
  /** d0-d7 then a0-a7; `d` and `a` are views of it. a[7] is the active stack pointer. */
  readonly registers: Uint32Array;
  readonly d: Uint32Array;
  readonly a: Uint32Array;
  pc = 0;
  /** The control registers that only hold what MOVEC gave them, by its code for them. */
  readonly control = new Map<number, number>();

  private readonly systemMask: number;

  constructor(
    readonly model: CpuModel,
    buffer: ArrayBuffer,
  ) {
    this.state = new Int32Array(buffer, 0, slotCount);
    this.registers = new Uint32Array(buffer, 0, 16);
    this.d = this.registers.subarray(0, 8);
    this.a = this.registers.subarray(8);
    const hasFlowTrace = from68020AndCpu32.includes(model) && model !== '68060';
    this.systemMask =
      statusBits.trace |
      supervisor |
      statusBits.interruptMask |
      (hasFlowTrace ? statusBits.traceFlow : 0) |
      (withMasterStack.includes(model) || model === '68060' ? master : 0);
    this.sr = supervisor | statusBits.interruptMask;
  }

  get vbr(): number {
    return this.state[slots.vbr] >>> 0;
  }

  set vbr(value: number) {
    this.state[slots.vbr] = value;
  }

  get ccr(): number {
    const { state } = this;
    const kind = state[slots.flagKind];
    const flags = evaluateFlags(kind, state[slots.flagLeft], state[slots.flagRight]);
    return (state[slots.extend] << 4) | flags;
  }

  set ccr(value: number) {
    const { state } = this;
    state[slots.flagKind] = flagKinds.result;
    state[slots.flagLeft] = ~value & zero;
    state[slots.flagRight] = value & explicitFlags;
    state[slots.extend] = (value >> 4) & 1;
  }

  get sr(): number {
    return this.state[slots.system] | this.ccr;
  }

  /** Setting it switches a[7] between the stack pointers. */
  set sr(value: number) {
    this.state[this.activeStack] = this.state[slots.stackPointer];
    this.state[slots.system] = value & this.systemMask;
    this.state[slots.stackPointer] = this.state[this.activeStack];
    this.ccr = value;
  }

  /** This, `ssp` and `msp` are right whether or not they are the active stack pointer. */
  get usp(): number {
    return this.stackPointer(stacks.user);
  }

  set usp(value: number) {
    this.setStackPointer(stacks.user, value);
  }

  /** The supervisor stack pointer, which models with a master stack call ISP. */
  get ssp(): number {
    return this.stackPointer(stacks.interrupt);
  }

  set ssp(value: number) {
    this.setStackPointer(stacks.interrupt, value);
  }

  get msp(): number {
    return this.stackPointer(stacks.master);
  }

  set msp(value: number) {
    this.setStackPointer(stacks.master, value);
  }

  private get activeStack(): Stack {
    const system = this.state[slots.system];
    if ((system & supervisor) === 0) return stacks.user;
    return system & master && this.model !== '68060' ? stacks.master : stacks.interrupt;
  }

  private stackPointer(stack: Stack): number {
    return stack === this.activeStack ? this.a[7] : this.state[stack] >>> 0;
  }

  private setStackPointer(stack: Stack, value: number): void {
    if (stack === this.activeStack) this.a[7] = value;
    else this.state[stack] = value;
  }
}
