import { signals } from '../../os9/constants.js';
import { errorNumberOf } from '../call.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';
import { registerImage } from '../registers.js';
import { terminate } from './lifecycle.js';

const mostPendingSignals = 4096;

/** False if the signal was lost, because the process has too many waiting. */
export function sendSignal({ scheduler }: Kernel, process: Process, code: number): boolean {
  if (process.deaf && code !== signals.S$Wake) return true;
  if (code === signals.S$Kill) process.condemn();
  else if (code === signals.S$Wake) process.wakePending = process.waitingFor === undefined;
  else if (process.pendingSignals.length < mostPendingSignals) process.pendingSignals.push(code);
  else return false;
  // The mask holds back the intercept routine, but not the end of a wait.
  if (process.waitingFor !== 'debugger') scheduler.wake(process, 'signal');
  scheduler.onChange();
  return true;
}

/** On the way out of the kernel: enters the intercept routine, or else ends the process. */
export function deliverSignal(kernel: Kernel, process: Process): void {
  const { intercept, pendingSignals, registers, verdict } = process;
  const end = (status: number) => void (process.top.task = terminate(kernel, process, status));
  if (verdict !== undefined) return end(verdict);
  if (!intercept) return end(pendingSignals[0]);
  try {
    kernel.memory.write(registers.a[7] - registerImage.size, registers.toImage());
  } catch (thrown) {
    return end(errorNumberOf(thrown));
  }
  registers.a[7] -= registerImage.size;
  registers.d[1] = pendingSignals.shift() ?? 0;
  registers.d[0] = pendingSignals.length;
  registers.a[6] = intercept.data;
  registers.pc = intercept.routine;
  process.signalMask = 1;
}
