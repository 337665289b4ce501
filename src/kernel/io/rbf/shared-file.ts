import type { FileData } from './file-system.js';
import type { RecordLock } from './record-locks.js';

const readAhead = 0x4000;

/** What the paths to one file have in common. */
export class SharedFile {
  /** One for each path. */
  readonly locks = new Set<RecordLock>();
  /** Whether its one path keeps all others out. */
  exclusive = false;
  private window: Uint8Array = new Uint8Array();
  private windowStart = 0;

  constructor(
    readonly data: FileData,
    /** Directories and whole devices change under their readers, so only files are cached. */
    private readonly cached: boolean,
  ) {}

  /** The bytes are valid until the next call. */
  read(position: number, count: number): Uint8Array {
    if (!this.cached || count > readAhead) return this.data.read(position, count);
    const { windowStart, window } = this;
    if (position < windowStart || position + count > windowStart + window.length) {
      this.window = this.data.read(position, readAhead);
      this.windowStart = position;
    }
    const start = position - this.windowStart;
    return this.window.subarray(start, start + count);
  }

  write(position: number, bytes: Uint8Array): void {
    this.window = new Uint8Array();
    this.data.write(position, bytes);
  }

  resize(size: number): void {
    this.window = new Uint8Array();
    this.data.resize(size);
  }
}
