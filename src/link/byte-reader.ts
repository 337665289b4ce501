import { FaultError } from '../os9/error.js';
import type { Layout } from '../os9/layout.js';
import { fromLatin1, hex } from '../os9/text.js';

/** Reads an object file in order, and refuses to go past its end. */
export class ByteReader {
  constructor(
    readonly file: string,
    private readonly content: Uint8Array,
    public position = 0,
  ) {}

  get remaining(): number {
    return this.content.length - this.position;
  }

  /** Another reader of the same file. */
  at(position: number): ByteReader {
    return new ByteReader(this.file, this.content, position);
  }

  bytes(count: number): Uint8Array {
    if (count > 0 && count > this.remaining) throw this.damaged('it is cut off');
    return this.content.subarray(this.position, (this.position += count));
  }

  number(size: number): number {
    return this.bytes(size).reduce((value, byte) => value * 0x100 + byte, 0);
  }

  record<Fields>(layout: Layout<Fields>): Fields {
    return layout.read(this.bytes(layout.size));
  }

  string(): string {
    const end = this.content.indexOf(0, this.position);
    if (end < 0) throw this.damaged('it is cut off');
    return fromLatin1(this.bytes(end + 1 - this.position).subarray(0, -1));
  }

  /** Reads `count` items of at least a byte each. */
  list<Item>(count: number, item: () => Item): Item[] {
    if (count > this.remaining) throw this.damaged('it is cut off');
    return Array.from({ length: count }, item);
  }

  damaged(cause: string): FaultError {
    return new FaultError(`${this.file}: damaged at offset $${hex(this.position)}: ${cause}`);
  }
}
