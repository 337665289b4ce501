import type { Memory } from '../cpu/memory.js';
import { fromLatin1, toLatin1 } from '../os9/text.js';

const longestString = 4096;

/** Guest RAM as a system call sees it: an address outside it fails the call with E$BusErr. */
export class GuestMemory {
  constructor(private readonly ram: Memory) {}

  /** A view for reading, not a copy. */
  view(address: number, length: number): Uint8Array {
    return this.ram.peekBytes(address, length);
  }

  /** A view to fill at once, before any guest code runs. */
  writable(address: number, length: number): Uint8Array {
    return this.ram.bytesToFill(address, length);
  }

  /** How many bytes there are from an address to the end of RAM. */
  lengthFrom(address: number): number {
    return this.ram.size - this.ram.locate(address, 1, 'read');
  }

  write(address: number, bytes: Uint8Array): void {
    this.ram.writeBytes(address, bytes);
  }

  clear(address: number, length: number): void {
    this.ram.fill(address, length);
  }

  read8(address: number): number {
    return this.ram.read8(address);
  }

  read16(address: number): number {
    return this.ram.read16(address);
  }

  read32(address: number): number {
    return this.ram.read32(address);
  }

  write8(address: number, value: number): void {
    this.ram.write8(address, value);
  }

  write16(address: number, value: number): void {
    this.ram.write16(address, value);
  }

  write32(address: number, value: number): void {
    this.ram.write32(address, value);
  }

  /** The characters from `address` for as long as `belongs` holds; by default up to a NUL. */
  string(address: number, belongs = (code: number) => code !== 0): string {
    let length = 0;
    while (length < longestString && belongs(this.read8(address + length))) length++;
    return fromLatin1(this.view(address, length));
  }

  /** Stores `text` and a NUL. */
  writeString(address: number, text: string): void {
    this.write(address, toLatin1(`${text}\0`));
  }
}
