import fs from 'node:fs';
import { join } from 'node:path';
import { readBytes, type Device } from '../media/device.js';
import { onHostFile } from '../os9/error.js';
import { chunkSize } from './content.js';

const memoryLimit = 16 * 1024 ** 2;
let buffers: { old: Uint8Array; zeros: Uint8Array } | undefined;

/** Writes to a device, and keeps what was there so that a failed commit can be taken back. */
export class UndoLog {
  private readonly records: { position: number; recall: () => Uint8Array }[] = [];
  private readonly sizeBefore: number;
  private inMemory = 0;
  private spill?: SpillFile;

  constructor(private readonly device: Device) {
    this.sizeBefore = device.size;
  }

  /** `bytes` is at most one chunk long. */
  write(position: number, bytes: Uint8Array): void {
    this.records.push({ position, recall: this.keep(position, bytes.length) });
    this.device.write(position, bytes);
  }

  /** Goes backwards, so every state on the way is one that the commit passed through. */
  undo(): void {
    for (const { position, recall } of this.records.reverse()) {
      const old = recall();
      const now = readBytes(this.device, position, old.length);
      // What a full host disk did not take, it would not take now either.
      const changed = old.findLastIndex((byte, index) => byte !== now[index]) + 1;
      if (changed > 0) this.device.write(position, old.subarray(0, changed));
    }
    if (this.device.size > this.sizeBefore) this.device.truncate?.(this.sizeBefore);
  }

  close(): void {
    this.spill?.close();
  }

  private keep(position: number, length: number): () => Uint8Array {
    buffers ??= { old: new Uint8Array(chunkSize), zeros: new Uint8Array(chunkSize) };
    const [old, zeros] = [buffers.old.subarray(0, length), buffers.zeros.subarray(0, length)];
    this.device.read(position, old);
    if (Buffer.compare(old, zeros) === 0) return () => zeros;
    this.inMemory += length;
    if (this.inMemory > memoryLimit) return (this.spill ??= new SpillFile()).keep(old);
    const copy = old.slice();
    return () => copy;
  }
}

/** A temporary file without a name, so that a kill leaves nothing behind. */
class SpillFile {
  private readonly path: string;
  private readonly file: number;
  private size = 0;

  constructor() {
    const folder = process.getBuiltinModule('node:os').tmpdir();
    this.path = join(folder, `os9kit-undo-${crypto.randomUUID()}`);
    this.file = onHostFile(this.path, () => fs.openSync(this.path, 'wx+', 0o600));
    fs.unlinkSync(this.path);
  }

  keep(bytes: Uint8Array): () => Uint8Array {
    const [start, length] = [this.size, bytes.length];
    onHostFile(this.path, () => fs.writeFileSync(this.file, bytes));
    this.size += length;
    return () => {
      const recalled = new Uint8Array(length);
      fs.readSync(this.file, recalled, 0, length, start);
      return recalled;
    };
  }

  close(): void {
    fs.closeSync(this.file);
  }
}
