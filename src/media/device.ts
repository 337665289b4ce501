import { Os9Error } from '../os9/error.js';

/**
 * A disk as a row of bytes: logical sector N lies at N times the sector size, whatever the
 * container. A transfer may have any place and length, and one long one is the fastest.
 */
export interface Device {
  /** What messages call it: the image's path. */
  readonly name: string;
  /** The bytes that are present. An image may be shorter than its volume says. */
  readonly size: number;
  readonly writable: boolean;
  /** Whether writes stay in memory until `flush` or `close`. */
  readonly buffered?: boolean;
  /** Fills `target`. What lies past `size` reads as zeros; an unreadable sector is E$Read. */
  read(position: number, target: Uint8Array): void;
  /** Writes take effect in the order given. One past `size` extends the image, or is E$Sect. */
  write(position: number, bytes: Uint8Array): void;
  /** Takes back an extension: `size` is one that the device has had. */
  truncate?(size: number): void;
  /** Makes what was written survive a power cut. It is slow: call it once for each job. */
  flush(): void;
  /** Hands what was written to the host, and releases the file and its lock. */
  close(): void;
}

export function readBytes(device: Device, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  device.read(position, bytes);
  return bytes;
}

/** As `readBytes`, for weighing evidence: an unreadable sector gives what there is of it. */
export function peek(device: Device, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  try {
    device.read(position, bytes);
  } catch (error) {
    if (!(error instanceof Os9Error && error.code === 'E$Read')) throw error;
  }
  return bytes;
}

export function requireWritable(device: Device): void {
  if (!device.writable) throw new Os9Error(`${device.name}: is open for reading only`, 'E$WP');
}

/** Cuts a transfer where blocks of `blockSize` meet. Each `piece` is a view of `bytes`. */
export function forEachBlock(
  position: number,
  bytes: Uint8Array,
  blockSize: number,
  visit: (block: number, offset: number, piece: Uint8Array) => void,
): void {
  for (let done = 0; done < bytes.length;) {
    const offset = (position + done) % blockSize;
    const piece = bytes.subarray(done, done + blockSize - offset);
    visit((position + done - offset) / blockSize, offset, piece);
    done += piece.length;
  }
}
