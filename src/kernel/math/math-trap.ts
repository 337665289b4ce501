import { vectors } from '../../cpu/vectors.js';
import { mathFunctions } from '../../os9/calls.js';
import type { Call } from '../call.js';
import { type MathFunction, returnError, trapOverflow } from './math-call.js';
import { floatFunctions } from './math-floats.js';
import { integerFunctions } from './math-integers.js';
import { textFunctions } from './math-text.js';

type FunctionName = keyof typeof mathFunctions;

const byName: Record<FunctionName, MathFunction> = {
  ...integerFunctions,
  ...floatFunctions,
  ...textFunctions,
};
const byCode = new Map<number, MathFunction>(
  Object.entries(mathFunctions).map(([name, code]) => [code, byName[name as FunctionName]]),
);

/** The math trap handler. Returns the vector of the exception that the call ends in, if any. */
export function callMath(
  { registers, memory }: Pick<Call, 'registers' | 'memory'>,
  code: number,
): number | undefined {
  const outcome = byCode.get(code)?.(registers, memory) ?? returnError(registers, 'E$IllFnc');
  registers.setConditionCodes(outcome);
  return outcome & trapOverflow ? vectors.conditionalTrap : undefined;
}
