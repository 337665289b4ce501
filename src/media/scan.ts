import { peek, type Device } from './device.js';
import { bitmapFits } from './evidence.js';
import { identificationLayout } from './identification.js';

const chunkSize = 0x40000;
/** A header may have any length up to this. Further on, a volume starts on a sector. */
const longestHeader = 0x1000;
const sectorStep = 128;

const total = identificationLayout.offsetOf('totalSectors');
const bitmap = identificationLayout.offsetOf('bitmapBytes');
const cluster = identificationLayout.offsetOf('clusterSize');
/** How far those fields reach when each byte takes a word. */
const span = 2 * (cluster + 2);

/** How far apart the bytes of LSN 0 lie, and whether they have changed places in pairs. */
const byteOrders = [1, 2].flatMap((stride) => [0, 1].map((swap) => ({ stride, swap })));

/** The offsets in a stretch that could be LSN 0 in some form. A quick sieve: weigh each one. */
export function* scanForVolumes(device: Device, start: number, end: number): Generator<number> {
  const last = Math.min(end, device.size);
  for (let base = start; base < last; base += chunkSize) {
    const length = Math.min(chunkSize, last - base);
    const chunk = peek(device, base, length + span);
    for (let at = 0; at < length; at += base + at < start + longestHeader ? 1 : sectorStep) {
      if (couldStartVolume(chunk, at)) yield base + at;
    }
  }
}

function couldStartVolume(bytes: Uint8Array, at: number): boolean {
  for (const { stride, swap } of byteOrders) {
    const clusterSize = numberAt(bytes, at, cluster, 2, stride, swap);
    if (clusterSize === 0) continue;
    const totalSectors = numberAt(bytes, at, total, 3, stride, swap);
    const bitmapBytes = numberAt(bytes, at, bitmap, 2, stride, swap);
    if (bitmapFits(totalSectors, clusterSize, bitmapBytes)) return true;
  }
  return false;
}

function numberAt(
  bytes: Uint8Array,
  at: number,
  field: number,
  size: number,
  stride: number,
  swap: number,
): number {
  let value = 0;
  for (let index = field; index < field + size; index++) {
    value = (value << 8) | bytes[at + ((index * stride) ^ swap)];
  }
  return value;
}
