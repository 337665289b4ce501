import { options6809 } from '../os9/device-options.js';
import { syncCode, type Identification } from '../media/identification.js';

/** PD_TYP. */
export const diskTypes = { hard: 0x80, floppy: 0x20 };

/** A Dragon keeps its kernel in the sectors between the bitmap and the root. */
export const dragonKernelSectors = 16;

/** Nothing in LSN 0 says so outright; but the options make sense in only one of the layouts. */
export function is6809Volume({ sync, options, sectorsPerTrack }: Identification): boolean {
  const agrees = options6809.read(options).sectorsPerTrack === sectorsPerTrack;
  return sync !== syncCode && sectorsPerTrack > 0 && agrees;
}
