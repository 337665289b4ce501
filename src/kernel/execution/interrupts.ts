import { statusBits } from '../../cpu/flags.js';
import { vectorCount, vectors, type CpuException } from '../../cpu/vectors.js';
import { layout } from '../../os9/layout.js';
import { attempt, fail, type Task } from '../call.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';
import { Registers } from '../registers.js';
import { vectorSize } from './exceptions.js';
import { prepareSystemCall, runSubroutine } from './guest-calls.js';

export interface InterruptHandler {
  vector: number;
  /** The lowest is polled first. 0 has the vector to itself. */
  priority: number;
  routine: number;
  storage: number;
  port: number;
}

/** F$FIRQ's handler is polled ahead of all of F$IRQ's, and does not count against them. */
export const fastPriority = -1;

const mostHandlers = 256;

/** An entry of the polling table that `irqs` reads. */
const pollingEntry = layout()
  .uint32('next') // Q$LINK
  .uint32('routine') // Q$SERV
  .uint32('storage') // Q$STAT
  .uint32('port') // Q$POLL
  .uint8('priority') // Q$PRTY
  .skip(1);

const lastAutovector = vectors.autovector + 7;
const firstOnChipVector = 57;
const interruptMaskShift = 8;

/** The interrupt service routines that drivers have installed. */
export class PollingTable {
  private readonly handlers: InterruptHandler[] = [];
  /** Of the copy in guest memory, once there is one. */
  private address?: number;

  constructor(private readonly kernel: Kernel) {}

  add(handler: InterruptHandler): void {
    const fast = handler.priority === fastPriority;
    const rivals = this.on(handler.vector).filter(
      ({ priority }) => (priority === fastPriority) === fast,
    );
    const exclusive = [handler, ...rivals].some(({ priority }) => priority <= 0);
    if (exclusive && rivals.length > 0) fail('E$VctBsy');
    if (this.handlers.length === mostHandlers) fail('E$Poll');
    const place = this.handlers.findLastIndex(({ priority }) => priority <= handler.priority) + 1;
    this.address ??= this.kernel.allocator.allocate(mostHandlers * pollingEntry.size);
    this.handlers.splice(place, 0, handler);
    this.publish(this.address);
  }

  remove({ vector, storage, priority }: InterruptHandler): void {
    const found = this.on(vector).find(
      (other) =>
        other.storage === storage &&
        (other.priority === fastPriority) === (priority === fastPriority),
    );
    this.handlers.splice(this.handlers.indexOf(found ?? fail('E$Param')), 1);
    if (this.address) this.publish(this.address);
  }

  on(vector: number): InterruptHandler[] {
    return this.handlers.filter((handler) => handler.vector === vector);
  }

  /** Writes a chain of entries for each vector, with its head in the system globals. */
  private publish(table: number): void {
    const { globals, memory } = this.kernel;
    const heads = new Array<number>(vectorCount).fill(0);
    const polled = this.handlers.filter(({ priority }) => priority !== fastPriority);
    polled.reverse().forEach((handler, slot) => {
      const address = table + slot * pollingEntry.size;
      memory.write(address, pollingEntry.encode({ ...handler, next: heads[handler.vector] }));
      heads[handler.vector] = address;
    });
    globals.setLongs({
      D_PolTbl: heads.slice(vectors.autovector, lastAutovector + 1),
      D_AutIRQ2: heads.slice(firstOnChipVector), // with D_VctIRQ
    });
  }
}

/** Calls the vector's routines until one clears the carry. False if none does. */
export function* pollDevices(
  kernel: Kernel,
  context: Process,
  { vector, level = 0 }: CpuException,
): Task<boolean> {
  for (const handler of kernel.polling.on(vector)) {
    const registers = new Registers();
    prepareSystemCall(kernel, context, registers);
    registers.d[0] = vector * vectorSize;
    registers.a[2] = handler.storage;
    registers.a[3] = handler.port;
    registers.sr = (level << interruptMaskShift) & statusBits.interruptMask;
    registers.pc = handler.routine;
    const error = yield* attempt(runSubroutine(kernel, context, registers));
    if (error === undefined && !registers.carry) return true;
  }
  return false;
}
