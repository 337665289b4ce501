import { readAll } from './content.js';
import { isContiguous, type Descriptor } from './descriptor.js';
import { dataOf } from './file-data.js';
import type { Disk } from './disk.js';

/** DD_BT and DD_BSZ. */
export interface BootPointer {
  /** The first sector of the data; or, when `size` is 0, the descriptor of an extended boot. */
  sector: number;
  size: number;
}

const largestClassicBoot = 0xffff;

export function bootPointer(disk: Disk): BootPointer | undefined {
  const { bootSector, bootSize } = disk.identification;
  return bootSector === 0 ? undefined : { sector: bootSector, size: bootSize };
}

export function setBootPointer(disk: Disk, boot: BootPointer | undefined): void {
  disk.writeIdentification({ bootSector: boot?.sector ?? 0, bootSize: boot?.size ?? 0 });
}

export function isBootFile(disk: Disk, { sector, segments }: Descriptor): boolean {
  const boot = bootPointer(disk);
  return boot !== undefined && boot.sector === (boot.size > 0 ? segments[0]?.sector : sector);
}

/** Whether a file of `size` bytes that replaces the boot can stay in the classic form. */
export function staysClassic(disk: Disk, size: number): boolean {
  return disk.identification.bootSize > 0 && size > 0 && size <= largestClassicBoot;
}

/** Points LSN 0 at the file that replaces the boot, in the same form if that can be. */
export function moveBoot(disk: Disk, { sector, size, segments }: Descriptor): void {
  const isClassic = staysClassic(disk, size) && isContiguous(segments);
  setBootPointer(disk, isClassic ? { sector: segments[0].sector, size } : { sector, size: 0 });
}

/** The bytes that a boot ROM would load. */
export function readBoot(disk: Disk, { sector, size }: BootPointer): Uint8Array {
  const file =
    size === 0
      ? disk.readDescriptor(sector)
      : { sector: sector - 1, size, segments: [{ sector, count: disk.sectorsFor(size) }] };
  return readAll(dataOf(disk, file));
}
