import { Os9Error } from '../os9/error.js';
import { foldCase } from '../os9/text.js';
import {
  isBlank,
  sectorCount,
  sliceSegments,
  type Descriptor,
  type Segment,
} from './descriptor.js';
import type { Entry } from './directory.js';
import type { Disk } from './disk.js';
import { defect, describeSectors, type Defect } from './findings.js';
import { isDotName, joinPath } from './names.js';
import type { Visit } from './walk.js';

/** What is wrong with a descriptor, seen by itself. */
export function checkDescriptor(disk: Disk, visit: Visit, file: Descriptor): Defect[] {
  const { segments, size } = file;
  const outside = segments.find((segment) => !disk.isInside(segment));
  if (outside) {
    const cause = `its segment at ${describeSectors(outside)} is out of range`;
    return [defect('out-of-range', cause, { visit })];
  }
  const found: Defect[] = [];
  const held = sectorCount(segments) * disk.sectorSize;
  if (size > held) {
    const cause = `its size of ${size} bytes goes beyond its segments, which hold ${held}`;
    found.push(defect('size', cause, { visit }));
  }
  const overlap = findOverlap([{ sector: file.sector, count: 1 }, ...segments]);
  if (overlap) found.push(defect('cross-link', `uses sector ${overlap.sector} twice`, { visit }));
  if (isCutOff(disk, file)) {
    found.push(defect('unreadable', 'lies past the end of the image, which is cut off', { visit }));
  } else if (visit.fault && visit.fault.code !== 'E$NES') {
    found.push(defect('unreadable', visit.fault.message, { visit }));
  }
  const { bitmapSpan } = disk;
  const crossing = segments.find(({ sector, count }) => (sector % bitmapSpan) + count > bitmapSpan);
  if (crossing) {
    const cause = `its segment at ${describeSectors(crossing)} crosses a bitmap sector`;
    found.push(defect('bitmap-crossing', `${cause}; OS-9 can crash deleting it`, { visit }));
  }
  return found;
}

/** The descriptor at a sector that no entry vouches for, if that is what the sector looks like. */
export function believableDescriptor(disk: Disk, sector: number): Descriptor | undefined {
  try {
    const file = disk.readDescriptor(sector);
    const visit = { name: '', path: '', sector, position: 0, level: 0 };
    const isSound = checkDescriptor(disk, visit, file).every(
      ({ severity }) => severity !== 'damage',
    );
    return isSound && !isBlank(file) ? file : undefined;
  } catch (error) {
    if (error instanceof Os9Error) return undefined;
    throw error;
  }
}

/** The names that a directory holds twice. */
export function checkNames(parent: Visit, entries: Entry[]): Defect[] {
  const seen = new Set<string>();
  const defects: Defect[] = [];
  for (const entry of entries) {
    if (entry.name === '' || isDotName(entry.name)) continue;
    if (seen.has(foldCase(entry.name))) {
      const path = joinPath(parent.path, entry.name);
      const visit = { ...entry, parent, path, level: parent.level + 1 };
      defects.push(
        defect('duplicate-name', 'is hidden by an earlier entry of the same name', { visit }),
      );
    }
    seen.add(foldCase(entry.name));
  }
  return defects;
}

function findOverlap(segments: Segment[]): Segment | undefined {
  return segments
    .sort((one, other) => one.sector - other.sector)
    .find(
      ({ sector }, index) =>
        index > 0 && sector < segments[index - 1].sector + segments[index - 1].count,
    );
}

function isCutOff(disk: Disk, file: Descriptor): boolean {
  if (!disk.isShort) return false;
  let left = file.size;
  // To the byte, because ToolShed ends an image in the middle of a large sector.
  return sliceSegments(file.segments, 0, disk.sectorsFor(file.size)).some(({ sector, count }) => {
    const length = Math.min(count * disk.sectorSize, left);
    left -= length;
    const isPresent = sector * disk.sectorSize + length <= disk.device.size;
    return !isPresent && !disk.changes.holds(sector + count - 1, file.sector);
  });
}
