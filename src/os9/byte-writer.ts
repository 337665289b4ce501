/** Bytes that grow at the end. Numbers are big-endian. */
export class ByteWriter {
  length = 0;
  private buffer = new Uint8Array(256);

  number(value: number, size: number): void {
    const start = this.zeros(size);
    for (let place = 0; place < size; place++) {
      this.buffer[start + size - 1 - place] = value >>> (8 * place);
    }
  }

  bytes(bytes: Uint8Array): void {
    const start = this.zeros(bytes.length);
    this.buffer.set(bytes, start);
  }

  /** Returns where they start. */
  zeros(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.buffer.length) {
      const larger = new Uint8Array(Math.max(this.length, this.buffer.length * 2));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return start;
  }

  alignTo(boundary: number): void {
    this.zeros((boundary - (this.length % boundary)) % boundary);
  }

  toBytes(): Uint8Array {
    return this.buffer.slice(0, this.length);
  }
}
