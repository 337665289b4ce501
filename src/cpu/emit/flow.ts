// Branches, calls, returns and traps.
import { below, bits, choose, i32, minus, not, plus, signExtended } from '../code.js';
import type { Cpu } from '../cpu.js';
import { flagKinds, statusBits } from '../flags.js';
import { slots } from '../core/layout.js';
import type { Semantics } from '../table/form.js';
import { vectors } from '../vectors.js';
import { addressOf, pop, push, read, write } from './access.js';
import { holds, setConditionCodes, setFlagsOf } from './conditions.js';
import { enterQuietTrap } from './quiet-traps.js';
import { trap, trapIf } from './traps.js';

export const nothing: Semantics = () => {};

export const jump: Semantics = (emit, { operands: [target] }) => {
  emit.jump(emit.checkTarget(addressOf(emit, target)));
};

export const branch: Semantics = (emit, { condition, operands: [target] }) => {
  emit.branch(holds(emit, condition), addressOf(emit, target));
};

export const decrementAndBranch: Semantics = (emit, { condition, operands: [counter, target] }) => {
  const goesOn = emit.keep(not(holds(emit, condition)));
  const count = read(emit, counter, 2);
  const loops = emit.keep(choose(goesOn, bits(count, 0, 16), 0));
  write(emit, counter, 2, choose(goesOn, minus(count, 1), count));
  emit.branch(loops, addressOf(emit, target));
};

export const jumpToSubroutine: Semantics = (emit, { operands: [target] }) => {
  const address = emit.checkTarget(addressOf(emit, target));
  push(emit, emit.next);
  emit.jump(address, 'call');
};

/** Unlike JSR, it has pushed by the time that it finds an odd target. */
export const branchToSubroutine: Semantics = (emit, { operands: [target] }) => {
  push(emit, emit.next);
  emit.jump(emit.checkTarget(addressOf(emit, target)), 'call');
};

/** RTS, and RTD with its operand. */
export const returnFromSubroutine: Semantics = (emit, { operands }) => {
  const address = pop(emit, 4);
  for (const parameters of operands) {
    const stack = emit.register(slots.stackPointer);
    emit.setRegister(slots.stackPointer, plus(stack, read(emit, parameters, 4)));
  }
  emit.jump(emit.checkTarget(address), 'return');
};

export const returnAndRestore: Semantics = (emit) => {
  const codes = pop(emit, 2);
  const address = emit.checkTarget(pop(emit, 4));
  setConditionCodes(emit, codes);
  emit.jump(address, 'return');
};

export const trapByNumber: Semantics = (emit, { operands: [number] }) => {
  const value = read(emit, number, 4);
  emit.shortcut(
    () => enterQuietTrap(emit, value),
    () => trap(emit, plus(value, vectors.trap)),
  );
};

export const trapByCondition: Semantics = (emit, { condition }) => {
  trapIf(emit, holds(emit, condition), vectors.conditionalTrap);
};

const overflowSet = 9;

export const trapOnOverflow: Semantics = (emit, instruction) => {
  trapByCondition(emit, { ...instruction, condition: overflowSet });
};

export const illegal: Semantics = (emit) => trap(emit, vectors.illegalInstruction);

/** Only N is defined, and only on a trap. The rest are as a real 68000 leaves them. */
export const check: Semantics = (emit, { size, operands: [limit, register] }) => {
  const bound = signExtended(read(emit, limit, size), size);
  const value = emit.keep(signExtended(read(emit, register, size), size));
  emit.divertIf(i32`${value} < 0 | ${value} > ${bound}`, () => {
    setFlagsOf(emit, value, 4);
    trap(emit, vectors.boundsCheck);
  });
  setFlagsOf(emit, value, 4);
};

function trapIfOutside(cpu: Cpu): void {
  if (cpu.ccr & statusBits.carry) cpu.raise(vectors.boundsCheck);
}

/** CMP2. Measuring from the lower bound serves signed and unsigned bounds alike. */
export const compareWithBounds: Semantics = (emit, { size, operands: [bounds, register] }) => {
  const address = addressOf(emit, bounds);
  const lower = emit.load(address, size);
  const upper = emit.load(emit.keep(plus(address, size)), size);
  const whole = read(emit, register, size);
  const value = emit.keep(register.kind === 'data' ? signExtended(whole, size) : whole);
  const outside = below(minus(upper, lower), minus(value, lower));
  const atNeither = i32`${value} != ${lower} & ${value} != ${upper}`;
  emit.setFlags(flagKinds.result, atNeither, outside);
};

export const checkBounds: Semantics = (emit, instruction) => {
  compareWithBounds(emit, instruction);
  emit.perform(trapIfOutside);
};
