import { driverStorage } from '../../module/definitions/io.js';
import type { Call, Task } from '../call.js';
import { GuestRecord } from '../guest-record.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';
import { WaitQueue } from './wait-queue.js';

/** One controller's static storage, which all its descriptors share. */
export class Port {
  readonly address: number;
  readonly variables: GuestRecord<keyof typeof driverStorage>;
  private readonly size: number;
  private readonly queue: WaitQueue;
  private holder?: Process;

  constructor(
    private readonly kernel: Kernel,
    hardwareAddress: number,
    storageSize: number,
  ) {
    this.size = Math.max(storageSize, driverStorage.V_SCF);
    this.address = kernel.allocator.allocate(this.size);
    this.queue = new WaitQueue(kernel);
    this.variables = new GuestRecord(kernel.memory, this.address, driverStorage);
    this.variables.setLongs({ V_PORT: hardwareAddress });
  }

  /** Runs `work` when no other process is using the port, and keeps the others out meanwhile. */
  *exclusively<Result>(call: Call, work: Task<Result>): Task<Result> {
    const { process } = call;
    if (this.holder === process) return yield* work;
    while (this.holder) yield* this.queue.wait(call);
    this.holder = process;
    this.variables.setWords({ V_BUSY: process.id });
    try {
      return yield* work;
    } finally {
      this.holder = undefined;
      this.variables.setWords({ V_BUSY: 0 });
      this.queue.wakeAll();
    }
  }

  free(): void {
    this.kernel.allocator.free(this.address, this.size);
  }
}
