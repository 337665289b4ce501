import { sidesOf, type Identification } from '../identification.js';

/** Microware's universal format leaves cylinder 0 unused: 2 sides of 16 sectors of 256 bytes. */
export const universalCylinderSize = 2 * 16 * 256;

/** Whether a volume at `offset` has just one cylinder of its own geometry before it. */
export function followsCylinderZero(volume: Identification, offset: number): boolean {
  return offset === sidesOf(volume) * volume.sectorsPerTrack * volume.sectorSize;
}
