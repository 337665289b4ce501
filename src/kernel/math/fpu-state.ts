import type { ErrorName } from '../../os9/error-codes.js';
import type { Process } from '../process.js';
import {
  doubleFormat,
  type Environment,
  exceptions,
  extendedFormat,
  type Float,
  type Format,
  isZero,
  nan,
  roundingModes,
  singleFormat,
} from './float.js';

const conditionBits = { negative: 1 << 27, zero: 1 << 26, infinite: 1 << 25, nan: 1 << 24 };
const [conditionByte, quotientByte, exceptionByte] = [0xff000000, 0xff0000, 0xff00];
const accruedBits = {
  invalid: 0x80,
  overflow: 0x40,
  underflow: 0x20,
  divisionByZero: 0x10,
  inexact: 0x08,
};

/** From the highest priority down. */
const exceptionErrors: [number, ErrorName][] = [
  [exceptions.unordered, 'E$FPUnordC'],
  [exceptions.signallingNan, 'E$FPNotNum'],
  [exceptions.operandError, 'E$FPOprErr'],
  [exceptions.overflow, 'E$FPOverFl'],
  [exceptions.underflow, 'E$FPUndrFl'],
  [exceptions.divisionByZero, 'E$FPDivZer'],
  [exceptions.inexact, 'E$FPInxact'],
];

/** A conditional predicate has a bit for each relation in which it holds. */
const relations = { equal: 1, greater: 2, less: 4, unordered: 8 };
const expectsOrder = 0x10;

/** The registers of a 68881, as after a reset. */
export class FpuState {
  data: Float[] = Array.from({ length: 8 }, () => nan());
  /** FPCR */
  control = 0;
  /** FPSR */
  status = 0;
  /** FPIAR */
  instructionAddress = 0;

  get precision(): Format {
    return (
      [extendedFormat, singleFormat, doubleFormat].at((this.control >> 6) & 3) ?? extendedFormat
    );
  }

  environment(): Environment {
    return { mode: roundingModes[(this.control >> 4) & 3], raised: 0 };
  }

  setConditions(value: Float): void {
    const kind =
      value.kind === 'finite'
        ? isZero(value)
          ? conditionBits.zero
          : 0
        : conditionBits[value.kind];
    this.status =
      (this.status & ~conditionByte) | kind | (value.negative ? conditionBits.negative : 0);
  }

  /** Notes an operation's exceptions, and returns the error of the one that is to trap. */
  record({ raised, quotient }: Environment): ErrorName | undefined {
    if (quotient !== undefined) this.status = (this.status & ~quotientByte) | (quotient << 16);
    this.status = (this.status & ~exceptionByte) | raised | accrued(raised);
    return exceptionErrors.find(([bit]) => raised & this.control & bit)?.[1];
  }

  holds(predicate: number): boolean {
    return (predicate & this.relation) !== 0;
  }

  /** Whether the predicate is one that objects to the NaN that was compared. */
  objects(predicate: number): boolean {
    return this.relation === relations.unordered && (predicate & expectsOrder) !== 0;
  }

  private get relation(): number {
    if (this.status & conditionBits.nan) return relations.unordered;
    if (this.status & conditionBits.zero) return relations.equal;
    return this.status & conditionBits.negative ? relations.less : relations.greater;
  }
}

function accrued(raised: number): number {
  const { unordered, signallingNan, operandError, overflow, underflow, divisionByZero, inexact } =
    exceptions;
  return (
    (raised & (unordered | signallingNan | operandError) ? accruedBits.invalid : 0) |
    (raised & overflow ? accruedBits.overflow : 0) |
    (raised & underflow && raised & inexact ? accruedBits.underflow : 0) |
    (raised & divisionByZero ? accruedBits.divisionByZero : 0) |
    (raised & inexact ? accruedBits.inexact : 0)
  );
}

const states = new WeakMap<Process, FpuState>();

export function fpuOf(process: Process): FpuState {
  const state = states.get(process) ?? new FpuState();
  states.set(process, state);
  return state;
}
