import { GuestFault } from '../cpu/vectors.js';
import type { CallName } from '../os9/calls.js';
import { describeError, errorNumber, type ErrorName } from '../os9/error-codes.js';
import { Os9Error } from '../os9/error.js';
import type { GuestMemory } from './guest-memory.js';
import type { Kernel } from './kernel.js';
import type { Process } from './process.js';
import type { Registers } from './registers.js';

/** One system call in progress. */
export interface Call {
  kernel: Kernel;
  memory: GuestMemory;
  process: Process;
  /** The caller's registers: the arguments, and the place for the results. */
  registers: Registers;
}

/**
 * Kernel work that may have to wait: it goes on with `yield*` through Scheduler.sleep or
 * callGuest, while other processes run. If its process is killed, its `finally` blocks run.
 */
export type Task<Result = void> = Generator<void, Result, void>;

/** Returning clears the caller's carry; throwing an error with an OS-9 code sets it, and d1. */
export type CallHandler = (call: Call) => void | Task;

export type CallTable = Partial<Record<CallName, CallHandler>>;

/** An OS-9 error on its way to the guest. A signal's or a driver's number may have no name. */
export class CallError extends Error {
  constructor(readonly number: number) {
    super(describeError(number));
  }
}

// Guests fail often and on purpose, and taking a stack trace costs more than most calls.
const thrownBefore = new Map<number, CallError>();

export function fail(error: ErrorName | number): never {
  const number = typeof error === 'number' ? error : errorNumber(error);
  const failure = thrownBefore.get(number) ?? new CallError(number);
  thrownBefore.set(number, failure);
  throw failure;
}

const firstExceptionError = 100;

/** The error, or the exit status, that stands for a processor exception. */
export function exceptionError(vector: number): number {
  return firstExceptionError + vector;
}

/** The OS-9 error number that a thrown value stands for. Anything else is thrown on. */
export function errorNumberOf(thrown: unknown): number {
  if (thrown instanceof CallError) return thrown.number;
  if (thrown instanceof GuestFault) return exceptionError(thrown.vector);
  if (thrown instanceof Os9Error && thrown.code) return errorNumber(thrown.code);
  throw thrown;
}

/** Runs `task` and gives its OS-9 error number, or undefined if it succeeded. */
export function* attempt(task: Task<unknown>): Task<number | undefined> {
  try {
    yield* task;
    return undefined;
  } catch (thrown) {
    return errorNumberOf(thrown);
  }
}
