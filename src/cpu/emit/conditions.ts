// Setting the flags and testing them.
import { bits, isKnown, js, not, topAligned, type Size, type Value } from '../code.js';
import { evaluateFlags, flagKinds, signBit, statusBits } from '../flags.js';
import { explicitFlags } from '../registers.js';
import type { Emitter, Flags } from './emitter.js';

/** Each is an expression that is truthy when the flag is set. */
type Tests = Record<'negative' | 'zero' | 'overflow' | 'carry', Value>;

/** An unsigned comparison that keeps V8 in 32-bit integers. */
export function below(left: Value, right: Value): Value {
  const flipped = (value: Value) => (isKnown(value) ? value ^ signBit : js`${value} ^ ${signBit}`);
  return js`${flipped(left)} < ${flipped(right)}`;
}

function testsOfBits(flags: Value): Tests {
  const test = (mask: number) => js`${flags} & ${mask}`;
  const { negative, zero, overflow, carry } = statusBits;
  return {
    negative: test(negative),
    zero: test(zero),
    overflow: test(overflow),
    carry: test(carry),
  };
}

function testsOf({ kind, left, right }: Flags): Tests {
  if (kind === flagKinds.result) {
    const { negative, overflow, carry } = testsOfBits(right);
    return { negative: js`${left} < 0 || ${negative}`, zero: js`${left} === 0`, overflow, carry };
  }
  const isSum = kind === flagKinds.sum;
  const result = isSum ? js`${left} + ${right} | 0` : js`${left} - ${right} | 0`;
  return {
    negative: js`${result} < 0`,
    zero: isSum ? js`${result} === 0` : js`${left} === ${right}`,
    overflow: js`((${left} ^ ${result}) & (${right} ^ ${isSum ? result : left})) < 0`,
    carry: isSum ? below(result, left) : below(left, right),
  };
}

const less = ({ negative, overflow }: Tests) => js`!${negative} !== !${overflow}`;

/** The odd-numbered conditions: F, LS, CS, EQ, VS, MI, LT, LE. Each even one is its opposite. */
const oddConditions: ((tests: Tests) => Value)[] = [
  () => 0,
  ({ carry, zero }) => js`${carry} || ${zero}`,
  ({ carry }) => carry,
  ({ zero }) => zero,
  ({ overflow }) => overflow,
  ({ negative }) => negative,
  less,
  (tests) => js`${tests.zero} || ${less(tests)}`,
];

/** LS, LT and LE after a comparison, without going through the flags. */
const comparisons: Record<number, ((left: Value, right: Value) => Value) | undefined> = {
  1: (left, right) => not(below(right, left)),
  6: (left, right) => js`${left} < ${right}`,
  7: (left, right) => js`${left} <= ${right}`,
};

function oddCondition(emit: Emitter, pair: number, flags: Flags): Value {
  if (!isKnown(flags.kind)) {
    const compared = oddCondition(emit, pair, { ...flags, kind: flagKinds.difference });
    const evaluated = () => js`!!${oddConditions[pair](testsOfBits(currentFlags(emit)))}`;
    return emit.select(js`${flags.kind} !== ${flagKinds.difference}`, evaluated, compared);
  }
  const comparison = flags.kind === flagKinds.difference ? comparisons[pair] : undefined;
  return comparison?.(flags.left, flags.right) ?? oddConditions[pair](testsOf(flags));
}

/** Truthy when the condition with this four-bit code holds. */
export function holds(emit: Emitter, condition: number): Value {
  const pair = condition >> 1;
  const odd = pair === 0 ? 0 : oddCondition(emit, pair, emit.flags);
  return condition & 1 ? odd : not(odd);
}

/** The N, Z, V and C bits. */
export function currentFlags(emit: Emitter): Value {
  const { kind, left, right } = emit.flags;
  return emit.keep(emit.call(evaluateFlags, kind, left, right));
}

export function conditionCodes(emit: Emitter): Value {
  return emit.keep(js`${emit.extend} << 4 | ${currentFlags(emit)}`);
}

export function setConditionCodes(emit: Emitter, codes: Value): void {
  emit.setFlags(
    flagKinds.result,
    js`~${codes} & ${statusBits.zero}`,
    js`${codes} & ${explicitFlags}`,
  );
  emit.setExtend(bits(codes, 4, 1));
}

/** N and Z from the value; V and C cleared. */
export function setFlagsOf(emit: Emitter, value: Value, size: Size): void {
  emit.setFlags(flagKinds.difference, topAligned(value, size), 0);
}
