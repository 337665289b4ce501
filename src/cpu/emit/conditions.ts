// Setting the flags and testing them.
import {
  below,
  bits,
  i32,
  isKnown,
  minus,
  not,
  plus,
  topAligned,
  type Size,
  type Value,
} from '../code.js';
import { slot, slots } from '../core/layout.js';
import { flagKinds, statusBits } from '../flags.js';
import { explicitFlags } from '../registers.js';
import type { Emitter, Flags } from './emitter.js';

/** Each is 1 when the flag is set, else 0. */
type Tests = Record<'negative' | 'zero' | 'overflow' | 'carry', Value>;

function testsOfBits(flags: Value): Tests {
  const [carry, overflow, zero, negative] = [0, 1, 2, 3].map((place) => bits(flags, place, 1));
  return { negative, zero, overflow, carry };
}

function testsOf({ kind, left, right }: Flags): Tests {
  if (kind === flagKinds.result) {
    const { negative, overflow, carry } = testsOfBits(right);
    return { negative: i32`${left} < 0 | ${negative}`, zero: not(left), overflow, carry };
  }
  const isSum = kind === flagKinds.sum;
  const result = (isSum ? plus : minus)(left, right);
  return {
    negative: i32`${result} < 0`,
    zero: isSum ? not(result) : i32`${left} == ${right}`,
    overflow: i32`((${left} ^ ${result}) & (${right} ^ ${isSum ? result : left})) < 0`,
    carry: isSum ? below(result, left) : below(left, right),
  };
}

/** The N, Z, V and C bits of flags whose kind is known. */
export function flagBits(flags: Flags): Value {
  const { negative, zero, overflow, carry } = testsOf(flags);
  return i32`${negative} << 3 | ${zero} << 2 | ${overflow} << 1 | ${carry}`;
}

const less = ({ negative, overflow }: Tests) => i32`${negative} ^ ${overflow}`;

/** The odd-numbered conditions: F, LS, CS, EQ, VS, MI, LT, LE. Each even one is its opposite. */
const oddConditions: ((tests: Tests) => Value)[] = [
  () => 0,
  ({ carry, zero }) => i32`${carry} | ${zero}`,
  ({ carry }) => carry,
  ({ zero }) => zero,
  ({ overflow }) => overflow,
  ({ negative }) => negative,
  less,
  (tests) => i32`${tests.zero} | ${less(tests)}`,
];

/** LS, LT and LE after a comparison, without going through the flags. */
const comparisons: Record<number, ((left: Value, right: Value) => Value) | undefined> = {
  1: (left, right) => i32`${left} <=u ${right}`,
  6: (left, right) => i32`${left} < ${right}`,
  7: (left, right) => i32`${left} <= ${right}`,
};

function oddCondition(emit: Emitter, pair: number, flags: Flags): Value {
  if (!isKnown(flags.kind)) {
    const compared = oddCondition(emit, pair, { ...flags, kind: flagKinds.difference });
    const evaluated = () => oddConditions[pair](testsOfBits(currentFlags(emit)));
    return emit.select(i32`${flags.kind} != ${flagKinds.difference}`, evaluated, compared);
  }
  const comparison = flags.kind === flagKinds.difference ? comparisons[pair] : undefined;
  return comparison?.(flags.left, flags.right) ?? oddConditions[pair](testsOf(flags));
}

/** 1 when the condition with this four-bit code holds, else 0. */
export function holds(emit: Emitter, condition: number): Value {
  const pair = condition >> 1;
  const odd = pair === 0 ? 0 : oddCondition(emit, pair, emit.flags);
  return condition & 1 ? odd : not(odd);
}

/** The N, Z, V and C bits. */
export function currentFlags(emit: Emitter): Value {
  const { kind, left, right } = emit.flags;
  if (isKnown(kind)) return emit.keep(flagBits(emit.flags));
  return emit.keep(emit.callees.call('evaluateFlags', kind, left, right));
}

export function conditionCodes(emit: Emitter): Value {
  return emit.keep(i32`${emit.extend} << 4 | ${currentFlags(emit)}`);
}

/** The whole status register. */
export function status(emit: Emitter): Value {
  return i32`${slot(slots.system)} | ${conditionCodes(emit)}`;
}

export function setConditionCodes(emit: Emitter, codes: Value): void {
  emit.setFlags(
    flagKinds.result,
    i32`~${codes} & ${statusBits.zero}`,
    i32`${codes} & ${explicitFlags}`,
  );
  emit.setExtend(bits(codes, 4, 1));
}

/** N and Z from the value; V and C cleared. */
export function setFlagsOf(emit: Emitter, value: Value, size: Size): void {
  emit.setFlags(flagKinds.difference, topAligned(value, size), 0);
}
