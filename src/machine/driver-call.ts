import type { Cpu } from '../cpu/cpu.js';
import { statusBits } from '../cpu/flags.js';
import { errorNumber, type ErrorName } from '../os9/error-codes.js';
import { Os9Error } from '../os9/error.js';
import type { HostCall } from './host-calls.js';
import type { Machine } from './machine.js';

/** Nothing for success, an error's name or number, or `carry` to set only that flag. */
export type Outcome = void | ErrorName | number | 'carry';

/** Serves host calls that answer as a driver does: with the carry flag, and an error in d1. */
export function serveDriverCalls(
  machine: Machine,
  handlers: Partial<Record<HostCall, () => Outcome>>,
): void {
  for (const [name, handler] of Object.entries(handlers)) {
    machine.onHostCall(name as HostCall, () => answer(machine.cpu, attempt(handler)));
  }
}

function attempt(handler: () => Outcome): Outcome {
  try {
    return handler();
  } catch (error) {
    if (error instanceof Os9Error && error.code) return error.code;
    throw error;
  }
}

function answer(cpu: Cpu, outcome: Outcome): void {
  cpu.ccr = outcome === undefined ? 0 : statusBits.carry;
  if (outcome === undefined || outcome === 'carry') return;
  cpu.d[1] = typeof outcome === 'number' ? outcome : errorNumber(outcome);
}
