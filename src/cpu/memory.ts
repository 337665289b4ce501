import { areas, granuleShift } from './core/layout.js';
import { GuestFault, vectors, type Access } from './vectors.js';
import { allocate, type LinearMemory } from './wasm/runtime.js';

/**
 * Flat big-endian RAM from address 0. An access beyond it throws a GuestFault. Values are
 * unsigned, addresses may be signed or unsigned, and alignment is the CPU's business.
 */
export class Memory {
  /** RAM is a part of this, among what else generated code works on. */
  readonly linear: LinearMemory;
  /** For reading only: a write here would go unnoticed by translated code. */
  readonly bytes: Uint8Array;
  readonly view: DataView;
  /** Non-zero where a write that starts there may change translated code. */
  readonly watched: Uint8Array;
  onWatchedWrite?: (start: number, end: number) => void;

  constructor(
    readonly size: number,
    readonly addressMask = -1,
  ) {
    const granules = (size >>> granuleShift) + 1;
    this.linear = allocate(areas.ram + size + granules);
    const { buffer } = this.linear;
    this.bytes = new Uint8Array(buffer, areas.ram, size);
    this.view = new DataView(buffer, areas.ram, size);
    this.watched = new Uint8Array(buffer, areas.ram + size, granules);
  }

  /** Whether all of `length` bytes at `address` are in RAM. */
  contains(address: number, length = 1): boolean {
    return length >= 0 && ((address & this.addressMask) >>> 0) + length <= this.size;
  }

  read8(address: number): number {
    return this.bytes[this.locate(address, 1, 'read')];
  }

  read16(address: number): number {
    return this.view.getUint16(this.locate(address, 2, 'read'));
  }

  read32(address: number): number {
    return this.view.getUint32(this.locate(address, 4, 'read'));
  }

  write8(address: number, value: number): void {
    this.bytes[this.locateWrite(address, 1)] = value;
  }

  write16(address: number, value: number): void {
    this.view.setUint16(this.locateWrite(address, 2), value);
  }

  write32(address: number, value: number): void {
    this.view.setUint32(this.locateWrite(address, 4), value);
  }

  /** A copy of a block. */
  readBytes(address: number, length: number): Uint8Array {
    return this.peekBytes(address, length).slice();
  }

  /** A block without copying it, for reading only. */
  peekBytes(address: number, length: number): Uint8Array {
    const start = length === 0 ? 0 : this.locate(address, length, 'read');
    return this.bytes.subarray(start, start + length);
  }

  writeBytes(address: number, bytes: Uint8Array): void {
    if (bytes.length > 0) this.bytes.set(bytes, this.locateWrite(address, bytes.length));
  }

  /** A block to write into at once, before any guest code runs. */
  bytesToFill(address: number, length: number): Uint8Array {
    const start = length === 0 ? 0 : this.locateWrite(address, length);
    return this.bytes.subarray(start, start + length);
  }

  fill(address: number, length: number, byte = 0): void {
    this.bytesToFill(address, length).fill(byte);
  }

  /** Whether a write to these offsets of RAM may change translated code. */
  isWatched(start: number, length: number): boolean {
    const last = (start + length - 1) >>> granuleShift;
    for (let granule = start >>> granuleShift; granule <= last; granule++) {
      if (this.watched[granule] !== 0) return true;
    }
    return false;
  }

  /** The offset in RAM of a block, which must lie in it. */
  locate(address: number, length: number, access: Access): number {
    const start = (address & this.addressMask) >>> 0;
    if (length >= 0 && start + length <= this.size) return start;
    throw new GuestFault(vectors.busError, start < this.size ? this.size : address >>> 0, access);
  }

  private locateWrite(address: number, length: number): number {
    const start = this.locate(address, length, 'write');
    if (this.isWatched(start, length)) this.onWatchedWrite?.(start, start + length);
    return start;
  }
}
