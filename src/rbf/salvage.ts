import { Os9Error } from '../os9/error.js';
import type { Content } from './content.js';
import { sectorCount, type Descriptor } from './descriptor.js';
import type { Disk } from './disk.js';
import { readData } from './file-data.js';

/** A damaged file up to its last readable byte, with zeros for the sectors that are lost. */
export interface Remains extends Content {
  /** How many of its bytes are the file's own. */
  saved: number;
}

export function salvageFile(disk: Disk, file: Descriptor): Remains {
  const { sectorSize } = disk;
  const held = Math.min(sectorCount(file.segments), disk.identification.totalSectors);
  const length = Math.min(file.size, held * sectorSize);
  const sector = new Uint8Array(sectorSize);
  let [size, saved] = [0, 0];
  for (let offset = 0; offset < length; offset += sectorSize) {
    const piece = sector.subarray(0, length - offset);
    if (!readWhatIsThere(disk, file, offset, piece)) continue;
    [size, saved] = [offset + piece.length, saved + piece.length];
  }
  return { size, saved, read: (offset, target) => readWhatIsThere(disk, file, offset, target) };
}

/** Reads from a sector boundary, with zeros for what is lost. Says whether nothing was. */
export function readWhatIsThere(
  disk: Disk,
  file: Descriptor,
  offset: number,
  target: Uint8Array,
): boolean {
  try {
    readData(disk, file, offset, target);
    return true;
  } catch (error) {
    if (!(error instanceof Os9Error)) throw error;
  }
  if (target.length <= disk.sectorSize) target.fill(0);
  else {
    for (let done = 0; done < target.length; done += disk.sectorSize) {
      readWhatIsThere(disk, file, offset + done, target.subarray(done, done + disk.sectorSize));
    }
  }
  return false;
}
