import { oddJump, type Bus } from '../bus.js';
import { choose, isKnown, js, plus, variable, type Code, type Size, type Value } from '../code.js';
import type { Cpu } from '../cpu.js';
import type { FlagKind } from '../flags.js';
import { needsAlignment } from '../models.js';
import { slots } from '../registers.js';
import type { Words } from '../table/operands.js';
import { Emitter, type Helper } from './emitter.js';
import { functionSource, type Scope } from './scope.js';

/**
 * Runs one instruction, given the address after its opcode, and returns the address of the next.
 * Instructions are at even addresses, so bit 0 is free to say that a region may start there.
 */
export type Handler = (opcode: number, pc: number) => number;

const loads = { 1: 'load8', 2: 'load16', 4: 'load32' } as const;
const stores = { 1: 'store8', 2: 'store16', 4: 'store32' } as const;

/** Makes one of the interpreter's handlers, which reads its fields and extension words as it runs. */
export class HandlerEmitter extends Emitter implements Words {
  readonly opcode = variable('opcode');
  readonly next = variable('pc');
  readonly flags = {
    kind: this.slot(slots.flagKind),
    left: this.slot(slots.flagLeft),
    right: this.slot(slots.flagRight),
  };
  readonly extend = this.slot(slots.extend);

  constructor(
    private readonly cpu: Cpu,
    scope: Scope,
  ) {
    super(cpu.model, scope);
    this.scope.name(cpu.state);
  }

  compile(opcode: number): Handler {
    return this.scope.evaluate(this.handlerSource(opcode));
  }

  /** The handler's source, if it can go into the bundle. */
  prebuilt(opcode: number): string | undefined {
    return this.scope.usesOnlyShared ? this.handlerSource(opcode) : undefined;
  }

  here(): Value {
    return this.declare(this.next);
  }

  word(): Value {
    return this.fetch('fetch16', 2);
  }

  long(): Value {
    return this.fetch('fetch32', 4);
  }

  displacement(sizeCode: Value): Value {
    if (isKnown(sizeCode)) return 0;
    const word = this.select(js`${sizeCode} === 2`, () => this.word(), 0);
    return this.select(js`${sizeCode} === 3`, () => this.long(), word);
  }

  register(register: Value): Value {
    return this.declare(this.slot(register));
  }

  setRegister(register: Value, value: Value): void {
    this.assign(this.slot(register), value);
  }

  load(address: Value, size: Size, offset: Value = 0): Value {
    return this.declare(this.onBus(loads[size], plus(address, offset)));
  }

  store(address: Value, size: Size, value: Value, offset: Value = 0): void {
    this.line(`${this.onBus(stores[size], plus(address, offset), value)};`);
  }

  checkLowWord(end: Value, access: 'read' | 'write'): void {
    if (!needsAlignment(this.model)) return;
    const probe = this.onBus(access === 'read' ? 'load16' : 'store16', plus(end, -2));
    this.line(`if (${end} & 1) ${probe};`);
  }

  setFlags(kind: FlagKind, left: Value, right: Value): void {
    this.assign(this.flags.kind, kind);
    this.assign(this.flags.left, left);
    this.assign(this.flags.right, right);
  }

  setExtend(bit: Value): void {
    this.assign(this.extend, bit);
  }

  forEachBit(mask: Value, body: (bit: Value, rank: Value) => void): Value {
    const rest = this.declare(js`${mask} & 0xffff`);
    const rank = this.declare(0);
    this.line(`for (; ${rest} !== 0; ${rest} &= ${rest} - 1, ${rank}++) {`);
    body(this.declare(js`31 - ${this.call(Math.clz32, js`${rest} & -${rest}`)}`), rank);
    this.line('}');
    return rank;
  }

  checkTarget(address: Value): Value {
    const target = this.keep(address);
    this.line(`if (${target} & 1) ${this.call(oddJump, target)};`);
    return target;
  }

  jump(target: Value): void {
    this.line(`return ${target} | 1;`);
  }

  branch(condition: Value, target: Value): void {
    this.jump(this.checkTarget(choose(condition, target, this.next)));
  }

  divertIf(condition: Value, body: () => void): void {
    if (condition === 0) return;
    this.line(`if (${condition}) {`);
    body();
    this.line('}');
  }

  perform(routine: Helper, ...values: Value[]): void {
    const cpu = this.scope.name(this.cpu);
    this.line(`cpu.pc = pc >>> 0; ${this.invoke(routine, [cpu, ...values])};`);
    this.line('return cpu.resume();');
  }

  private handlerSource(opcode: number): string {
    return functionSource(
      `opcode_${opcode.toString(16)}`,
      'opcode, pc',
      `${this.source}return pc;`,
    );
  }

  private fetch(access: keyof Bus, length: number): Value {
    const value = this.declare(this.onBus(access, this.next));
    this.assign(this.next, plus(this.next, length));
    return value;
  }

  private onBus(access: keyof Bus, ...values: Value[]): Code {
    return this.invoke(this.cpu.bus[access], values);
  }
}
