import { fromLatin1 } from '../os9/text.js';
import { fail } from './call.js';

const longestString = 4096;

/** Guest RAM as a system call sees it: an address outside it fails with E$BusErr. */
export class GuestMemory {
  constructor(
    private readonly bytes: Uint8Array,
    private readonly onWrite: (address: number, length: number) => void,
  ) {}

  /** A view for reading, not a copy. */
  view(address: number, length: number): Uint8Array {
    if (address + length > this.bytes.length) fail('E$BusErr');
    return this.bytes.subarray(address, address + length);
  }

  /** A view to fill at once, before any guest code runs. */
  writable(address: number, length: number): Uint8Array {
    const view = this.view(address, length);
    this.onWrite(address, length);
    return view;
  }

  write(address: number, bytes: Uint8Array): void {
    this.writable(address, bytes.length).set(bytes);
  }

  read8(address: number): number {
    return this.view(address, 1)[0];
  }

  read16(address: number): number {
    return (this.read8(address) << 8) | this.read8(address + 1);
  }

  read32(address: number): number {
    return ((this.read16(address) << 16) | this.read16(address + 2)) >>> 0;
  }

  write8(address: number, value: number): void {
    this.writable(address, 1)[0] = value;
  }

  write16(address: number, value: number): void {
    this.write8(address, value >> 8);
    this.write8(address + 1, value);
  }

  write32(address: number, value: number): void {
    this.write16(address, value >>> 16);
    this.write16(address + 2, value);
  }

  /** The characters from `address` for as long as `belongs` holds; by default up to a NUL. */
  string(address: number, belongs = (code: number) => code !== 0): string {
    let length = 0;
    while (length < longestString && belongs(this.read8(address + length))) length++;
    return fromLatin1(this.view(address, length));
  }
}
