import { forEachBlock, readBytes, type Device } from './device.js';

// The smallest sector, so that a write never has to read an unreadable neighbour.
const blockSize = 256;

/** Takes writes into memory and leaves `base` as it is. Closing it closes `base`. */
export class Overlay implements Device {
  readonly name: string;
  readonly writable = true;
  size: number;
  private readonly blocks = new Map<number, Uint8Array>();

  constructor(private readonly base: Device) {
    this.name = base.name;
    this.size = base.size;
  }

  read(position: number, target: Uint8Array): void {
    let filled = 0;
    const fillFromBase = (end: number) => {
      if (end > filled) this.base.read(position + filled, target.subarray(filled, end));
    };
    forEachBlock(position, target, blockSize, (index, offset, piece) => {
      const block = this.blocks.get(index);
      if (!block) return;
      const start = piece.byteOffset - target.byteOffset;
      fillFromBase(start);
      piece.set(block.subarray(offset, offset + piece.length));
      filled = start + piece.length;
    });
    fillFromBase(target.length);
  }

  write(position: number, bytes: Uint8Array): void {
    forEachBlock(position, bytes, blockSize, (index, offset, piece) => {
      const block =
        this.blocks.get(index) ??
        (piece.length === blockSize
          ? new Uint8Array(blockSize)
          : readBytes(this.base, index * blockSize, blockSize));
      block.set(piece, offset);
      this.blocks.set(index, block);
    });
    this.size = Math.max(this.size, position + bytes.length);
  }

  flush(): void {}

  close(): void {
    this.base.close();
  }
}
