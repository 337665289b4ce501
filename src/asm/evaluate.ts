import { systemSymbols } from '../module/definitions/system-symbols.js';
import type { BinaryOperator, Expression } from './expression.js';
import { limits } from './limits.js';
import type { Pass } from './pass.js';
import { absolute, add, negate, type Value } from './value.js';

type Binary = Extract<Expression, { kind: 'binary' }>;

const operations: Record<
  Exclude<BinaryOperator, '+' | '-'>,
  (left: number, right: number) => number
> = {
  '&': (left, right) => left & right,
  '!': (left, right) => left | right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '*': Math.imul,
  '/': (left, right) => left / right,
  '<<': (left, right) => (right >>> 0 > 31 ? 0 : left << right),
  '>>': (left, right) => left >> Math.min(right >>> 0, 31),
};

/** A fault is reported and gives zero, so that the statement keeps its length. */
export function evaluate(pass: Pass, expression: Expression): Value {
  switch (expression.kind) {
    case 'number':
      return absolute(expression.value);
    case 'symbol':
      return pass.symbols.valueOf(expression.name);
    case 'location':
      return pass.location;
    case 'offsetCounter':
      return pass.offsetCounter;
    case 'negate':
      return negate(evaluate(pass, expression.operand));
    case 'invert':
      return absolute(~constant(pass, expression.operand));
    case 'binary':
      return expression.operator === '+' || expression.operator === '-'
        ? sum(pass, expression)
        : calculate(pass, expression, operations[expression.operator]);
  }
}

function sum(pass: Pass, { operator, left, right, column }: Binary): Value {
  const [first, second] = [evaluate(pass, left), evaluate(pass, right)];
  const value = add(first, operator === '+' ? second : negate(second));
  if (value.terms.length <= limits.relocatableTerms) return value;
  pass.error(`a value may add up ${limits.relocatableTerms} labels and externals`, column);
  return absolute(0);
}

function calculate(pass: Pass, binary: Binary, operation: (typeof operations)['*']): Value {
  const [left, right] = [constant(pass, binary.left), knownConstant(pass, binary.right)];
  if (binary.operator === '/' && right === 0) pass.error('division by zero', binary.right.column);
  return absolute(operation(left, right ?? 0));
}

/** A value that is needed now, and cannot be left to the linker. */
export function constant(pass: Pass, expression: Expression): number {
  return knownConstant(pass, expression) ?? 0;
}

/** The value, if it is a constant that the lines so far give; r68 chooses sizes in its first pass. */
export function constantSoFar(pass: Pass, expression: Expression): number | undefined {
  const before = pass.symbols.earlyUses;
  const { offset, terms } = evaluate(pass, expression);
  return terms.length === 0 && pass.symbols.earlyUses === before ? offset : undefined;
}

/** A constant from `least` to `most`; `what` names it in the error. */
export function constantIn(
  pass: Pass,
  expression: Expression,
  [least, most]: readonly [number, number],
  what: string,
): number {
  const value = knownConstant(pass, expression) ?? least;
  if (value >= least && value <= most) return value;
  pass.error(`${what} must be from ${least} to ${most}, not ${value}`, expression.column);
  return least;
}

// System symbols stay external wherever they can, so that a user's sys.l decides their values.
function knownConstant(pass: Pass, expression: Expression): number | undefined {
  const { offset, terms } = evaluate(pass, expression);
  let total = offset;
  for (const { target, negative } of terms) {
    const value = target.symbol === undefined ? undefined : systemSymbols().get(target.symbol);
    if (value === undefined) {
      pass.notConstant(target.symbol, expression.column);
      return undefined;
    }
    total += negative ? -value : value;
  }
  return total | 0;
}
