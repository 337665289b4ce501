import { accessModes } from '../../../os9/constants.js';
import { statusCodes } from '../../../os9/status-codes.js';
import { carriageReturn, lineFeed } from '../../../os9/text.js';
import { largestFile } from '../../../rbf/descriptor.js';
import { fail, type Call, type Task } from '../../call.js';
import { firstLine, type OpenPath, type Unit } from '../file-manager.js';
import type { PathDescriptor } from '../path-descriptor.js';
import { getDiskStatus, requireUnprotected, setDiskStatus, type DiskFile } from './disk-status.js';
import { RecordLock, type LockArbiter } from './record-locks.js';
import type { SharedFile } from './shared-file.js';

const { Write_, Append_ } = accessModes;
const wholeFile = 0xffffffff;

interface OpenedFile extends DiskFile {
  shared: SharedFile;
  owner: number;
  /** Reading ends here for one who may not see the whole device. */
  readableSize: number;
  /** Called when the path has gone. */
  onClose(): void;
}

/** A path to a file, a directory or a whole disk. */
export class RbfPath implements OpenPath {
  readonly owner: number;
  private position = 0;
  private readonly lock = new RecordLock();
  private readonly shared: SharedFile;

  constructor(
    readonly descriptor: PathDescriptor,
    private readonly file: OpenedFile,
    private readonly arbiter: LockArbiter,
  ) {
    ({ owner: this.owner, shared: this.shared } = file);
    this.shared.locks.add(this.lock);
  }

  /** A new file is locked at its end, so that no reader can pass the writer. */
  startNewFile({ process }: Call, expectedSize: number): void {
    if (expectedSize > 0) this.shared.data.reserve?.(expectedSize);
    if (this.descriptor.mode & Write_)
      Object.assign(this.lock, { holder: process, endOfFile: true });
  }

  *read(call: Call, count: number, unit: Unit): Task<Uint8Array> {
    if (count === 0) return this.releaseAll(new Uint8Array());
    const record = { start: this.position, end: this.position + count };
    if (this.isShared) yield* this.arbiter.awaitSection(call, this.shared, this.lock, record);
    if (this.descriptor.mode & Write_) {
      const endOfFile = record.end > this.shared.data.size;
      this.arbiter.change(this.lock, { holder: call.process, record, endOfFile });
    }
    const allowed = Math.min(count, this.file.readableSize - this.position);
    const bytes = allowed > 0 ? this.shared.read(this.position, allowed) : fail('E$EOF');
    if (bytes.length === 0) fail('E$EOF');
    if (unit === 'line' && this.shared.data.hasHostLineEnds) return this.takeHostLine(bytes);
    const taken = unit === 'line' ? firstLine(bytes) : bytes;
    this.position += taken.length;
    return taken;
  }

  *write(call: Call, all: Uint8Array, unit: Unit): Task<number> {
    if (all.length === 0) return this.releaseAll(0);
    const { shared, lock } = this;
    const bytes = unit === 'line' ? firstLine(all) : all;
    const place = () => (this.descriptor.mode & Append_ ? shared.data.size : this.position);
    if (this.isShared) {
      const section = { start: place(), end: place() + bytes.length };
      yield* this.arbiter.awaitSection(call, shared, lock, section);
    }
    const start = place();
    if (start + bytes.length > largestFile) fail('E$Full');
    if (this.file.sector === undefined && start < this.file.disk.sectorSize) {
      requireUnprotected(this.descriptor);
    }
    shared.write(start, bytes);
    this.position = start + bytes.length;
    const endOfFile = this.position >= shared.data.size;
    this.arbiter.change(lock, { holder: call.process, record: undefined, endOfFile });
    return bytes.length;
  }

  seek(position: number): void {
    this.position = position;
  }

  *getStatus(call: Call, code: number): Task {
    const { d } = call.registers;
    switch (code) {
      case statusCodes.SS_Ready:
        d[1] = 1;
        break;
      case statusCodes.SS_Size:
        d[2] = Math.min(this.shared.data.size, largestFile);
        break;
      case statusCodes.SS_Pos:
        d[2] = this.position;
        break;
      case statusCodes.SS_EOF:
        d[1] = this.position < this.shared.data.size ? 0 : fail('E$EOF');
        break;
      default:
        getDiskStatus(call, this.file, code);
    }
  }

  *setStatus(call: Call, code: number): Task {
    const argument = call.registers.d[2];
    switch (code) {
      case statusCodes.SS_Size:
        if (!(this.descriptor.mode & Write_)) fail('E$BMode');
        return this.shared.resize(argument);
      case statusCodes.SS_Lock:
        return yield* this.lockSection(call, argument);
      case statusCodes.SS_Ticks:
        this.lock.patience = argument;
        break;
      default:
        setDiskStatus(call, this.descriptor, this.file, code);
    }
  }

  *close(): Task {
    if (this.descriptor.users === 0) this.abandon();
  }

  abandon(): void {
    this.shared.locks.delete(this.lock);
    this.arbiter.releaseAll(this.lock);
    this.file.onClose();
  }

  private get isShared(): boolean {
    return this.shared.locks.size > 1;
  }

  private releaseAll<Result>(result: Result): Result {
    this.arbiter.releaseAll(this.lock);
    return result;
  }

  private *lockSection(call: Call, count: number): Task {
    const { arbiter, lock, shared, position } = this;
    if (count === 0) return arbiter.releaseAll(lock);
    const all = count === wholeFile;
    const record = all ? { start: 0, end: Infinity } : { start: position, end: position + count };
    yield* arbiter.awaitSection(call, shared, lock, record);
    const endOfFile = record.end > shared.data.size;
    arbiter.change(lock, all ? { wholeFile: true } : { record, endOfFile });
  }

  /** A line that ends in CR, LF or both, given with CR. */
  private takeHostLine(bytes: Uint8Array): Uint8Array {
    const line = Uint8Array.from(firstLine(firstLine(bytes), lineFeed));
    this.position += line.length;
    if (line.at(-1) === lineFeed) return line.fill(carriageReturn, -1);
    const endsInPair =
      line.at(-1) === carriageReturn && this.shared.read(this.position, 1)[0] === lineFeed;
    if (endsInPair) this.position++;
    return line;
  }
}
