import { layout } from '../os9/layout.js';
import { syncCode, type Identification } from '../media/identification.js';

/** PD_TYP. */
export const diskTypes = { hard: 0x80, floppy: 0x20 };

/** A Dragon keeps its kernel in the sectors between the bitmap and the root. */
export const dragonKernelSectors = 16;

/** The start of DD_OPT on the 6809, which differs from the 68K's from PD.CYL on. */
export const options6809 = layout()
  .uint8('deviceType') // PD.DTP
  .uint8('drive') // PD.DRV
  .uint8('stepRate') // PD.STP
  .uint8('diskType') // PD.TYP
  .uint8('density') // PD.DNS
  .uint16('cylinders') // PD.CYL
  .uint8('sides') // PD.SID
  .uint8('noVerify') // PD.VFY
  .uint16('sectorsPerTrack') // PD.SCT
  .uint16('track0Sectors') // PD.T0S
  .uint8('interleave') // PD.ILV
  .uint8('segmentSize'); // PD.SAS

/** Nothing in LSN 0 says so outright; but the options make sense in only one of the layouts. */
export function is6809Volume({ sync, options, sectorsPerTrack }: Identification): boolean {
  const agrees = options6809.read(options).sectorsPerTrack === sectorsPerTrack;
  return sync !== syncCode && sectorsPerTrack > 0 && agrees;
}

export function isPowerOfTwo(value: number): boolean {
  return Number.isInteger(Math.log2(value)) && value >= 1;
}
