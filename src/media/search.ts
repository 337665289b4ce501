import type { Device } from './device.js';
import { weigh, type Evidence } from './evidence.js';
import { nameForeign } from './foreign.js';
import type { FormOptions } from './form-options.js';
import { regionsOf, type Region } from './forms/mbr.js';
import { Padded, paddings } from './forms/padded.js';
import { filledTrackZero, withoutFiller } from './forms/short-track.js';
import { Swapped } from './forms/swapped.js';
import { followsCylinderZero, universalCylinderSize } from './forms/universal.js';
import { Window } from './forms/window.js';
import { through, type Reading } from './layer.js';
import { scanForVolumes } from './scan.js';

/** A volume, and where it lies in its container. */
export interface Find extends Reading, Evidence {
  start: number;
  end: number;
}

/** Garbage that repeats may look like LSN 0 at every step. */
const mostCandidates = 1024;

export const wholeDump: Region = { start: 0, end: Infinity };

/** The best form of a volume at `start`, however poor. The plainest wins a tie. */
export function examine(dump: Reading, region: Region, start: number, options: FormOptions): Find {
  const isWhole = start === 0 && region.end === Infinity;
  const window = isWhole ? dump.device : new Window(dump.device, start, region.end - start);
  const finds: Find[] = [];
  for (const form of byteForms({ ...dump, device: window, form: [] }, options)) {
    for (const reading of trackForms(form, options)) {
      const { totalSectors, sectorSize } = reading.volume;
      finds.push({ ...reading, start, end: start + totalSectors * sectorSize * form.spread });
    }
    // The bytes cannot lead to a root directory in two orders.
    if (finds.some((find) => find.certain)) break;
  }
  const find = best(finds);
  return { ...find, form: [...dump.form, ...placeInWords(dump, region, find), ...find.form] };
}

export function best<Candidate extends Evidence>(candidates: Candidate[]): Candidate {
  return candidates.reduce((one, other) => (other.score > one.score ? other : one));
}

/** `spread` is how many bytes of the dump one byte of the volume takes. */
function byteForms(plain: Reading, { swapped, padded }: FormOptions) {
  const turned = through(plain, new Swapped(plain.device), 'bytes swapped in pairs');
  return (swapped ? [turned] : [plain, turned]).flatMap((reading) => [
    ...(padded ? [] : [{ ...reading, spread: 1 }]),
    ...paddings.map(({ run, words }) => ({
      ...through(reading, new Padded(reading.device, run), words),
      spread: 2,
    })),
  ]);
}

function trackForms(reading: Reading, { track0 }: FormOptions): (Reading & Evidence)[] {
  const plain = { ...reading, ...weigh(reading) };
  const sectors = plain.likely
    ? (track0 ?? filledTrackZero(plain.device, plain.volume))
    : undefined;
  if (sectors === undefined) return [plain];
  const short = withoutFiller(reading, plain.volume, sectors);
  return [...(track0 === undefined ? [plain] : []), { ...short, ...weigh(short) }];
}

function placeInWords(dump: Reading, region: Region, { start, volume }: Find): string[] {
  if (start === 0) return [];
  if (region.partition && start === region.start) return [`MBR partition ${region.partition}`];
  const isUniversal = start === dump.cylinderOne || followsCylinderZero(volume, start);
  return [isUniversal ? 'cylinder 0 unused' : `at offset ${start}`];
}

/** The volume at the front of a dump: at its first byte, or after an unused cylinder 0. */
export function examineFront(dump: Reading, options: FormOptions): Find {
  const first = examine(dump, wholeDump, 0, options);
  const start = dump.cylinderOne ?? universalCylinderSize;
  if (scanForVolumes(dump.device, start, start + 1).next().done) return first;
  const later = examine(dump, wholeDump, start, options);
  if (!later.certain) return first;
  if (!first.likely) return later;
  // A disk that was formatted both ways has two sectors that look like LSN 0.
  const fillsDisk = later.end === dump.device.size && first.end <= later.end;
  const age = Buffer.compare(later.volume.created, first.volume.created);
  return fillsDisk && (later.score - first.score || age) > 0 ? later : first;
}

/** How many bytes without a volume end the search: before the first one, and after any. */
export interface Reach {
  first: number;
  next: number;
}

/** Every volume of a dump, in order. */
export function findVolumes(
  dump: Reading,
  front: Find,
  options: FormOptions,
  reach: Reach,
): Find[] {
  let candidates = 0;
  const scan = (region: Region, from: number, length: number) => {
    for (const start of scanForVolumes(dump.device, from, Math.min(from + length, region.end))) {
      if (++candidates > mostCandidates) break;
      const find = examine(dump, region, start, options);
      if (find.certain && find.end > start) return find;
    }
  };
  const withFollowers = (region: Region, first: Find | undefined) => {
    const finds: Find[] = [];
    for (let find = first; find; find = scan(region, find.end, reach.next)) finds.push(find);
    return finds;
  };
  if (front.likely) return withFollowers(wholeDump, front);
  return regionsOf(dump.device).flatMap((region) => {
    const first = region.start === 0 ? front : examine(dump, region, region.start, options);
    if (first.likely) return withFollowers(region, first);
    // What looks like a volume inside another file system is a file of that system.
    if (foreignIn(dump.device, region)) return [];
    return withFollowers(
      region,
      scan(region, region.start, region.partition ? reach.next : reach.first),
    );
  });
}

export function foreignIn(device: Device, { start, end }: Region): ReturnType<typeof nameForeign> {
  const window = new Window(device, start, end - start);
  return nameForeign(window) ?? nameForeign(new Swapped(window));
}
