import { callNumbers } from '../../os9/calls.js';
import { attempt, type Task } from '../call.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';
import { Registers } from '../registers.js';
import { publishDescriptor } from './process-descriptor.js';

/**
 * Calls F$UAcct, if an extension has installed it, about `subject`. If it refuses a fork or a
 * chain, the new program ends with that error before it starts.
 */
export function* tellAccounting(
  kernel: Kernel,
  process: Process,
  subject: Process,
  occasion: 'F$Fork' | 'F$Chain' | 'F$Exit',
): Task {
  const service = kernel.calls.system.get(callNumbers.F$UAcct);
  if (!service) return;
  const registers = new Registers();
  registers.d[0] = callNumbers[occasion];
  registers.a[0] = subject.address;
  publishDescriptor(kernel, subject);
  const task = service({ kernel, memory: kernel.memory, process, registers });
  const error = task && (yield* attempt(task));
  if (error !== undefined && !subject.deaf) subject.verdict = error;
}
