// The C library takes and frees a semaphore by itself, and calls F$Sema only when it is contended.
import { fail, type Call, type CallTable, type Task } from '../call.js';
import type { Process } from '../process.js';

const operations = { reserve: 1, release: 2 } as const;

/** The address of the semaphore that each process waits for, in the order of their arrival. */
export type SemaphoreWaits = Map<Process, number>;

export const semaphoreCalls: CallTable = {
  F$Sema(call) {
    const operation = call.registers.word(1);
    if (operation === operations.reserve) return waitUntilFree(call);
    return operation === operations.release ? wakeFirstWaiter(call) : fail('E$Param');
  },
};

function* waitUntilFree({ kernel, memory, process, registers }: Call): Task {
  const semaphore = registers.a[0];
  if (memory.read8(semaphore) === 0) return;
  if (process.signalled) fail('E$BSig');
  kernel.semaphoreWaits.set(process, semaphore);
  try {
    if ((yield* kernel.scheduler.sleep(process, 0, 'semaphore')) === 'signal') fail('E$BSig');
  } finally {
    kernel.semaphoreWaits.delete(process);
  }
}

function wakeFirstWaiter({ kernel, registers }: Call): void {
  for (const [process, semaphore] of kernel.semaphoreWaits) {
    if (semaphore === registers.a[0] && process.waitingFor) return kernel.scheduler.wake(process);
  }
}
