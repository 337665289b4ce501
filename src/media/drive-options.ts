import { layout } from '../os9/layout.js';

/** The start of DD_OPT on the 68K: the device descriptor's options. */
export const options68k = layout()
  .uint8('deviceType') // PD_DTP
  .uint8('drive') // PD_DRV
  .uint8('stepRate') // PD_STP
  .uint8('diskType') // PD_TYP
  .uint8('density') // PD_DNS
  .skip(1)
  .uint16('cylinders') // PD_CYL
  .uint8('sides') // PD_SID
  .uint8('noVerify') // PD_VFY
  .uint16('sectorsPerTrack') // PD_SCT
  .uint16('sectorsOnTrack0') // PD_T0S
  .uint16('segmentAllocation') // PD_SAS
  .uint8('interleave') // PD_ILV
  .uint8('transferMode') // PD_TFM
  .uint8('trackOffset') // PD_TOffs
  .uint8('sectorOffset') // PD_SOffs
  .uint16('sectorSize'); // PD_SSize

/** The start of DD_OPT on the 6809, which has no padding. */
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
  .uint16('sectorsOnTrack0') // PD.T0S
  .uint8('interleave') // PD.ILV
  .uint8('segmentAllocation'); // PD.SAS
