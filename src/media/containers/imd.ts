import fs from 'node:fs';
import { Os9Error } from '../../os9/error.js';
import { replaceHostFile } from '../../os9/host-files.js';
import { fromLatin1 } from '../../os9/text.js';
import { readBytes, requireWritable, type Device } from '../device.js';
import { Layer, type Reading } from '../layer.js';
import { contentOf, encodeImd, faultOf, parseImd } from './imd-file.js';
import type { ImdFile, ImdSector, ImdTrack } from './imd-file.js';

const magic = 'IMD ';
const largestMebibytes = 16;

/** The IDs and size of a track's sectors. */
interface Shape {
  firstId: number;
  count: number;
  size: number;
}

/** The place of one sector in logical order. The image may lack the sector itself. */
interface Slot {
  start: number;
  size: number;
  cylinder: number;
  head: number;
  id: number;
  sector?: ImdSector;
}

/** ImageDisk: tracks as the drive found them, in any interleave and with any first sector ID. */
export function readImd(file: Device): Reading[] {
  if (fromLatin1(readBytes(file, 0, magic.length)) !== magic) return [];
  if (file.size > largestMebibytes * 1024 ** 2) {
    throw new Os9Error(`${file.name}: an ImageDisk file may have ${largestMebibytes} MiB at most`);
  }
  const imd = parseImd(readBytes(file, 0, file.size), file.name);
  const tracks = imd.tracks.filter((track) => track.sectors.length > 0);
  if (tracks.length === 0) throw new Os9Error(`${file.name}: the ImageDisk file holds no sectors`);
  if (file.writable && imd.damagedAt !== undefined) {
    const cause = `the ImageDisk file is damaged from byte ${imd.damagedAt} on`;
    throw new Os9Error(`${file.name}: ${cause}; copy its files to a new image`, 'E$WP');
  }
  // Side 1 may be left from an older format, and track 0 may be short or may have lost sectors.
  const sideCounts = tracks.some((track) => track.head === 1) ? [2, 1] : [1];
  return sideCounts.flatMap((sides) => {
    const used = tracks.filter((track) => track.head < sides);
    if (used.length === 0) return [];
    const usual = usualShape(used);
    const trackZero = used.find((track) => track.cylinder === 0 && track.head === 0);
    return [...(trackZero ? [shapeOf(trackZero)] : []), usual].map((first) => {
      const slots = layOut(used, sides, first, usual);
      const cylinderOne = slots.find((slot) => slot.cylinder === 1)?.start;
      return { device: new ImdDevice(file, imd, slots), form: ['ImageDisk'], sides, cylinderOne };
    });
  });
}

function shapeOf({ sectors }: ImdTrack): Shape {
  const ids = sectors.map((sector) => sector.id);
  const firstId = Math.min(...ids);
  return { firstId, count: Math.max(...ids) - firstId + 1, size: sectors[0].size };
}

function usualShape(tracks: ImdTrack[]): Shape {
  const votes = new Map<string, Shape[]>();
  for (const shape of tracks.map(shapeOf)) {
    const key = JSON.stringify(shape);
    if (!votes.get(key)?.push(shape)) votes.set(key, [shape]);
  }
  const byVotes = (one: Shape[], other: Shape[]) =>
    other.length - one.length || other[0].count - one[0].count;
  return [...votes.values()].sort(byVotes)[0][0];
}

/** Gives every track its full length, so that a lost sector does not shift those after it. */
function layOut(tracks: ImdTrack[], sides: number, first: Shape, usual: Shape): Slot[] {
  const byNumber = new Map(
    tracks.toReversed().map((one) => [one.cylinder * sides + one.head, one]),
  );
  const slots: Slot[] = [];
  const lastNumber = Math.max(...byNumber.keys());
  for (let number = 0, start = 0; number <= lastNumber; number++) {
    const { firstId, count, size } = number === 0 ? first : usual;
    const [cylinder, head] = [Math.floor(number / sides), number % sides];
    const sectors = byNumber.get(number)?.sectors ?? [];
    for (let id = firstId; id < firstId + count; id++, start += size) {
      const copies = sectors.filter((sector) => sector.id === id && sector.size === size);
      const sector = copies.find((copy) => !faultOf(copy)) ?? copies.at(0);
      slots.push({ start, size, cylinder, head, id, sector });
    }
  }
  return slots;
}

/** Records change their length when written, so the file is replaced as a whole on `flush`. */
class ImdDevice extends Layer {
  private changed = false;

  constructor(
    file: Device,
    private readonly imd: ImdFile,
    private readonly slots: Slot[],
  ) {
    super(file);
  }

  override get size(): number {
    const last = this.slots[this.slots.length - 1];
    return last.start + last.size;
  }

  override get buffered(): boolean {
    return true;
  }

  override read(position: number, target: Uint8Array): void {
    let failure: Os9Error | undefined;
    target.fill(0);
    for (const { slot, offset, piece } of this.pieces(position, target)) {
      if (slot.sector) piece.set(contentOf(slot.sector).subarray(offset, offset + piece.length));
      const fault = slot.sector ? faultOf(slot.sector) : 'is missing from the image';
      if (fault) failure ??= new Os9Error(`${this.placeOf(slot)} ${fault}`, 'E$Read');
    }
    if (failure) throw failure;
  }

  override write(position: number, bytes: Uint8Array): void {
    requireWritable(this);
    if (position + bytes.length > this.size) {
      throw new Os9Error(`${this.name}: the volume has more tracks than the image`, 'E$Sect');
    }
    for (const { slot, offset, piece } of this.pieces(position, bytes)) {
      const { sector } = slot;
      if (!sector) throw new Os9Error(`${this.placeOf(slot)} is missing from the image`, 'E$Write');
      sector.written ??= Uint8Array.from(contentOf(sector));
      sector.written.set(piece, offset);
      this.changed = true;
    }
  }

  override flush(): void {
    if (!this.changed) return;
    // Windows does not replace a file that is open, and all of it has been read.
    this.base.close();
    const content = encodeImd(this.imd);
    replaceHostFile(this.name, (path) => fs.writeFileSync(path, content, { flush: true }));
    this.changed = false;
  }

  override close(): void {
    this.base.close();
    this.flush();
  }

  private placeOf({ cylinder, head, id }: Slot): string {
    return `${this.name}: cylinder ${cylinder}, side ${head}, sector ${id}`;
  }

  private *pieces(position: number, bytes: Uint8Array) {
    const end = Math.min(position + bytes.length, this.size);
    for (let at = position, index = this.slotIndexAt(position); at < end; index++) {
      const slot = this.slots[index];
      const piece = bytes.subarray(at - position, slot.start + slot.size - position);
      yield { slot, offset: at - slot.start, piece };
      at += piece.length;
    }
  }

  private slotIndexAt(position: number): number {
    let [low, high] = [0, this.slots.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.slots[middle].start <= position) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
