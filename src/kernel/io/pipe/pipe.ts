import { carriageReturn } from '../../../os9/text.js';
import { fail, type Call, type Task } from '../../call.js';
import type { Kernel } from '../../kernel.js';
import { blockSize } from '../../memory/allocator.js';
import { firstLine, type Unit } from '../file-manager.js';
import type { PathDescriptor } from '../path-descriptor.js';
import type { Protection } from '../permissions.js';
import { ReadySignal } from '../ready-signal.js';
import { WaitQueue } from '../wait-queue.js';

/** A queue of bytes between processes. It lies in guest memory, which limits all pipes together. */
export class Pipe {
  /** The paths that are open on it. */
  readonly paths = new Set<PathDescriptor>();
  readonly readySignal = new ReadySignal();
  readonly created: Date;
  /** The bytes that wait to be read. */
  length = 0;
  private start = 0;
  private broken = false;
  private readonly buffer: number;
  private readonly readers: WaitQueue;
  private readonly writers: WaitQueue;

  constructor(
    private readonly kernel: Kernel,
    /** Empty for an unnamed pipe. */
    readonly name: string,
    readonly capacity: number,
    readonly protection: Protection,
  ) {
    this.buffer = kernel.allocator.allocate(capacity);
    this.created = kernel.clock.now();
    this.readers = new WaitQueue(kernel);
    this.writers = new WaitQueue(kernel);
  }

  /** What its directory entry has in the place of a sector. */
  get id(): number {
    return (this.buffer / blockSize) & 0xffffff;
  }

  /** Empty, with nobody but the caller left who could write. */
  get atEnd(): boolean {
    return this.length === 0 && this.allOthersWaitIn(this.readers);
  }

  *read(call: Call, count: number, unit: Unit): Task<Uint8Array> {
    if (this.readySignal.armed) fail('E$NotRdy');
    const pieces: Uint8Array[] = [];
    for (let wanted = count; wanted > 0;) {
      if (this.broken) fail('E$PthLost');
      if (this.atEnd) {
        this.readers.wakeAll();
        if (pieces.length === 0) fail('E$EOF');
        break;
      }
      if (this.length === 0) yield* this.readers.wait(call);
      else {
        const piece = this.take(wanted, unit);
        pieces.push(piece);
        wanted = unit === 'line' && piece.at(-1) === carriageReturn ? 0 : wanted - piece.length;
      }
    }
    return Buffer.concat(pieces);
  }

  *write(call: Call, bytes: Uint8Array): Task {
    for (let done = 0; done < bytes.length;) {
      if (this.broken) fail('E$PthLost');
      if (this.length < this.capacity) done += this.put(bytes.subarray(done));
      else if (this.name !== '' || !this.allOthersWaitIn(this.writers)) {
        yield* this.writers.wait(call);
      } else {
        this.writers.wakeAll();
        fail('E$Write');
      }
    }
  }

  /** SS_Size with 0. */
  discardContent(): void {
    if (this.readers.length + this.writers.length === 0) this.length = 0;
  }

  /** SS_Break: every transfer fails from now on. */
  disconnect(): void {
    this.broken = true;
    this.wakeAll();
  }

  /** Has everyone look again, since a user has gone. */
  wakeAll(): void {
    this.readers.wakeAll();
    this.writers.wakeAll();
  }

  free(): void {
    this.kernel.allocator.free(this.buffer, this.capacity);
  }

  private allOthersWaitIn(queue: WaitQueue): boolean {
    let users = 0;
    for (const path of this.paths) users += path.users;
    return queue.length + 1 >= users;
  }

  private take(count: number, unit: Unit): Uint8Array {
    const length = Math.min(count, this.length, this.capacity - this.start);
    const waiting = this.kernel.memory.view(this.buffer + this.start, length);
    const piece = (unit === 'line' ? firstLine(waiting) : waiting).slice();
    this.start = (this.start + piece.length) % this.capacity;
    this.length -= piece.length;
    this.writers.wakeAll();
    return piece;
  }

  private put(bytes: Uint8Array): number {
    const end = (this.start + this.length) % this.capacity;
    const piece = bytes.subarray(0, this.capacity - Math.max(this.length, end));
    this.kernel.memory.write(this.buffer + end, piece);
    this.length += piece.length;
    this.readers.wakeAll();
    this.readySignal.send();
    return piece.length;
  }
}
