import { forEachBlock } from '../media/device.js';
import { grow, shrink, type Placement } from './allocate.js';
import { noContent, type Content } from './content.js';
import { sectorCount, sliceSegments, type Descriptor } from './descriptor.js';
import { damage, naming, type Disk } from './disk.js';

/** Fills `target` from `offset` of the file's sectors, whatever the file's size says. */
export function readData(disk: Disk, file: Placement, offset: number, target: Uint8Array): void {
  const { sectorSize } = disk;
  let skipped = offset % sectorSize;
  let done = 0;
  const sectors = disk.sectorsFor(skipped + target.length);
  for (const part of sliceSegments(file.segments, Math.floor(offset / sectorSize), sectors)) {
    if (!disk.isInside(part)) {
      throw damage(`its segment at sector ${part.sector} is out of range`, 'E$Sect');
    }
    const piece = target.subarray(done, done + part.count * sectorSize - skipped);
    disk.read(part.sector * sectorSize + skipped, piece, file.sector);
    done += piece.length;
    skipped = 0;
  }
  if (done < target.length) throw damage('its size goes beyond its segments', 'E$NES');
}

/** The file's bytes, for reading later. A size that cannot be true is refused now. */
export function dataOf(disk: Disk, file: Placement & { size: number }): Content {
  const sectors = Math.min(sectorCount(file.segments), disk.identification.totalSectors);
  if (file.size > sectors * disk.sectorSize) {
    throw damage(`its size of ${file.size} bytes goes beyond its segments`, 'E$NES');
  }
  return { size: file.size, read: (offset, target) => readData(disk, file, offset, target) };
}

/** The same, with errors that say `place`. */
export function namedData(disk: Disk, file: Descriptor, place: string): Content {
  const data = naming(place, () => dataOf(disk, file));
  return {
    size: data.size,
    read: (offset, target) => naming(place, () => data.read(offset, target)),
  };
}

/** Writes at any offset. The caller stores the descriptor, which may have grown. */
export function writeData(disk: Disk, file: Descriptor, offset: number, bytes: Uint8Array): void {
  const held = sectorCount(file.segments);
  grow(disk, file, offset + bytes.length);
  fillGap(disk, file, held, offset);
  stage(disk, file, offset, bytes);
  file.size = Math.max(file.size, offset + bytes.length);
}

/** Cuts the file, or extends it with zeros. The caller stores the descriptor. */
export function resizeData(disk: Disk, file: Descriptor, size: number): void {
  if (size > file.size) return writeData(disk, file, size, new Uint8Array(0));
  shrink(disk, file, size);
  file.size = size;
}

/** Has the commit put `content` in the file's new sectors, from its sector `first` on. */
export function setBody(disk: Disk, file: Placement, content: Content, first = 0): void {
  let offset = 0;
  for (const { sector, count } of sliceSegments(file.segments, first)) {
    disk.changes.addBody(file.sector, { sector, count, content, offset });
    offset += count * disk.sectorSize;
  }
}

/** Zeroes from the file's end up to `end`. Its sectors from `held` on are newly allocated. */
function fillGap(disk: Disk, file: Descriptor, held: number, end: number): void {
  const heldBytes = held * disk.sectorSize;
  const inOldSectors = Math.min(end, heldBytes) - file.size;
  if (inOldSectors > 0) stage(disk, file, file.size, new Uint8Array(inOldSectors));
  if (end > heldBytes) setBody(disk, file, noContent, held);
  file.size = Math.max(file.size, end);
}

function stage(disk: Disk, file: Descriptor, offset: number, bytes: Uint8Array): void {
  const { sectorSize } = disk;
  forEachBlock(offset, bytes, sectorSize, (index, within, piece) => {
    const [{ sector }] = sliceSegments(file.segments, index, 1);
    const staged = disk.changes.editable(sector);
    if (staged) return staged.set(piece, within);
    const keepsOld = piece.length < sectorSize && index * sectorSize < file.size;
    const whole = keepsOld ? disk.readSector(sector, file.sector) : new Uint8Array(sectorSize);
    whole.set(piece, within);
    disk.writeSector(sector, whole);
  });
}
