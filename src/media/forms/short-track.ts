import { Os9Error } from '../../os9/error.js';
import { peek, type Device } from '../device.js';
import { options6809, options68k } from '../../os9/device-options.js';
import { sidesOf, type Identification } from '../identification.js';
import { Layer, through, type Reading } from '../layer.js';

const floppyCylinders = [35, 40, 77, 80];

/** A device without the `length` bytes at `start`. */
class Gap extends Layer {
  constructor(
    base: Device,
    private readonly start: number,
    private readonly length: number,
  ) {
    super(base);
  }

  override get size(): number {
    return Math.max(Math.min(this.base.size, this.start), this.base.size - this.length);
  }

  override read(position: number, target: Uint8Array): void {
    for (const [place, piece] of this.split(position, target)) this.base.read(place, piece);
  }

  override write(position: number, bytes: Uint8Array): void {
    for (const [place, piece] of this.split(position, bytes)) this.base.write(place, piece);
  }

  private split(position: number, bytes: Uint8Array): [number, Uint8Array][] {
    const before = Math.max(0, this.start - position);
    const pieces: [number, Uint8Array][] = [
      [position, bytes.subarray(0, before)],
      [position + before + this.length, bytes.subarray(before)],
    ];
    return pieces.filter(([, piece]) => piece.length > 0);
  }
}

/** A dump in which track 0 has only `sectors` sectors, and filler up to a full track. */
export function withoutFiller(reading: Reading, volume: Identification, sectors: number): Reading {
  const { sectorSize, sectorsPerTrack } = volume;
  if (sectors === 0 || sectors === sectorsPerTrack) return reading;
  if (sectors > sectorsPerTrack) {
    const cause = `--track0 is more than the ${sectorsPerTrack} sectors of a full track`;
    throw new Os9Error(`${reading.device.name}: ${cause}`);
  }
  const filler = (sectorsPerTrack - sectors) * sectorSize;
  const device = new Gap(reading.device, sectors * sectorSize, filler);
  return through(reading, device, `filler after the ${sectors} sectors of track 0`);
}

/** The length of a short track 0, if the rest of a full track could be filler. */
export function filledTrackZero(device: Device, volume: Identification): number | undefined {
  const { totalSectors, sectorSize, sectorsPerTrack } = volume;
  const sectors = totalSectors % sectorsPerTrack;
  const cylinders = Math.ceil(totalSectors / sectorsPerTrack) / sidesOf(volume);
  const isDeclared = [options68k, options6809]
    .map((options) => options.read(volume.options))
    .some((told) => told.sectorsPerTrack === sectorsPerTrack && told.track0Sectors === sectors);
  const isFloppy = volume.format !== 0 && floppyCylinders.includes(cylinders);
  if (!sectors || !(isDeclared || isFloppy) || sectorsPerTrack !== volume.trackSize) return;
  const filler = peek(device, sectors * sectorSize, (sectorsPerTrack - sectors) * sectorSize);
  return filler.every((byte, index) => byte === filler[index % sectorSize]) ? sectors : undefined;
}
