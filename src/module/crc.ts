const polynomial = 0x800063;

/** The accumulator before the first byte. */
export const crcPreset = 0xffffff;

/** The accumulator after a whole good module, its CRC included. */
export const crcResidue = 0x800fe3;

export const crcSize = 3;

let tables: Int32Array | undefined;

/** Adds `bytes` to a 24-bit accumulator, as F$CRC does. */
export function updateCrc(accumulator: number, bytes: Uint8Array): number {
  const table = (tables ??= makeTables());
  // The CRC sits in the top three bytes, where it lines up with big-endian longs.
  let crc = accumulator << 8;
  let at = 0;
  for (const last = bytes.length - 8; at <= last; at += 8) {
    crc =
      table[0x700 + ((crc >>> 24) ^ bytes[at])] ^
      table[0x600 + (((crc >>> 16) & 0xff) ^ bytes[at + 1])] ^
      table[0x500 + (((crc >>> 8) & 0xff) ^ bytes[at + 2])] ^
      table[0x400 + bytes[at + 3]] ^
      table[0x300 + bytes[at + 4]] ^
      table[0x200 + bytes[at + 5]] ^
      table[0x100 + bytes[at + 6]] ^
      table[bytes[at + 7]];
  }
  for (; at < bytes.length; at++) crc = (crc << 8) ^ table[(crc >>> 24) ^ bytes[at]];
  return crc >>> 8;
}

/** The value that belongs in the last three bytes of `module`. */
function computeCrc(module: Uint8Array): number {
  return updateCrc(crcPreset, module.subarray(0, -crcSize)) ^ crcPreset;
}

export function storedCrc(module: Uint8Array): number {
  return module.subarray(-crcSize).reduce((crc, byte) => (crc << 8) | byte, 0);
}

export function hasGoodCrc(module: Uint8Array): boolean {
  return updateCrc(crcPreset, module) === crcResidue;
}

export function writeCrc(module: Uint8Array): void {
  const crc = computeCrc(module);
  module.set([crc >>> 16, crc >>> 8, crc], module.length - crcSize);
}

/** Slicing by eight: table n holds the effect of a byte that n more bytes follow. */
function makeTables(): Int32Array {
  const table = new Int32Array(8 * 0x100);
  for (let byte = 0; byte < 0x100; byte++) {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << 8 : 0);
    table[byte] = crc;
  }
  for (let entry = 0x100; entry < table.length; entry++) {
    const shorter = table[entry - 0x100];
    table[entry] = (shorter << 8) ^ table[shorter >>> 24];
  }
  return table;
}
