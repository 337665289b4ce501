import { layout, type RecordOf } from '../../os9/layout.js';
import type { Call, Task } from '../call.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';
import { WaitQueue } from './wait-queue.js';

/** The start of a driver's static storage, with SCF's part. */
const staticStorage = layout()
  .uint32('port') // V_PORT
  .uint16('lastProcess') // V_LPRC
  .uint16('busyProcess') // V_BUSY
  .uint16('processToWake') // V_WAKE
  .uint32('paths') // V_Paths
  .at(0x2e)
  .uint32('echoStorage') // V_DEV2
  .uint8('parity') // V_TYPE
  .uint8('linesLeft') // V_LINE
  .uint8('pauseRequest') // V_PAUS
  .uint8('interruptChar') // V_INTR
  .uint8('quitChar') // V_QUIT
  .uint8('pauseChar') // V_PCHR
  .uint8('errors') // V_ERR
  .uint8('xonChar') // V_XON
  .uint8('xoffChar') // V_XOFF
  .at(0x46)
  .uint8('hungUp') // V_Hangup
  .at(0x54);

type Variables = RecordOf<typeof staticStorage>;

/** One controller's static storage, which all its descriptors share. */
export class Port {
  readonly address: number;
  private readonly size: number;
  private readonly queue: WaitQueue;
  private holder?: Process;

  constructor(
    private readonly kernel: Kernel,
    hardwareAddress: number,
    storageSize: number,
  ) {
    this.size = Math.max(storageSize, staticStorage.size);
    this.address = kernel.allocator.allocate(this.size);
    this.queue = new WaitQueue(kernel);
    this.set({ port: hardwareAddress });
  }

  get variables(): Variables {
    return staticStorage.read(this.kernel.memory.view(this.address, staticStorage.size));
  }

  set(values: Partial<Variables>): void {
    staticStorage.write(this.kernel.memory.writable(this.address, staticStorage.size), values);
  }

  /** Runs `work` when no other process is using the port, and keeps the others out meanwhile. */
  *exclusively<Result>(call: Call, work: Task<Result>): Task<Result> {
    const { process } = call;
    if (this.holder === process) return yield* work;
    while (this.holder) yield* this.queue.wait(call);
    this.holder = process;
    this.set({ busyProcess: process.id });
    try {
      return yield* work;
    } finally {
      this.holder = undefined;
      this.set({ busyProcess: 0 });
      this.queue.wakeAll();
    }
  }

  free(): void {
    this.kernel.allocator.free(this.address, this.size);
  }
}
