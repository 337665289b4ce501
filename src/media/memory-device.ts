import { requireWritable, type Device } from './device.js';

/** A device over `bytes`, which it changes in place until a write makes it grow. */
export class MemoryDevice implements Device {
  size: number;

  constructor(
    private store: Uint8Array,
    readonly name = 'memory',
    readonly writable = true,
  ) {
    this.size = store.length;
  }

  /** The present content, as a view. */
  get bytes(): Uint8Array {
    return this.store.subarray(0, this.size);
  }

  read(position: number, target: Uint8Array): void {
    const present = this.store.subarray(position, position + target.length);
    target.set(present);
    target.fill(0, present.length);
  }

  write(position: number, bytes: Uint8Array): void {
    requireWritable(this);
    const end = position + bytes.length;
    if (end > this.store.length) {
      const larger = new Uint8Array(Math.max(end, 2 * this.store.length));
      larger.set(this.store);
      this.store = larger;
    }
    this.store.set(bytes, position);
    this.size = Math.max(this.size, end);
  }

  truncate(size: number): void {
    this.store.fill(0, size);
    this.size = size;
  }

  flush(): void {}

  close(): void {}
}
