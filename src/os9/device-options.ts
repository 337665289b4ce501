// The option tables of device descriptors, which path descriptors copy (PD_OPT).
import { layout } from './layout.js';

/** The first byte of every option table. */
export const deviceTypes = { DT_SCF: 0, DT_RBF: 1, DT_Pipe: 2, DT_SBF: 3, DT_NFM: 4 } as const;

export const scfOptions = layout()
  .uint8('deviceType') // PD_DTP
  .uint8('upperCase') // PD_UPC
  .uint8('destructiveBackspace') // PD_BSO
  .uint8('deleteByNewLine') // PD_DLO
  .uint8('echo') // PD_EKO
  .uint8('autoLineFeed') // PD_ALF
  .uint8('nullCount') // PD_NUL
  .uint8('pagePause') // PD_PAU
  .uint8('pageLength') // PD_PAG
  .uint8('backspaceChar') // PD_BSP
  .uint8('deleteLineChar') // PD_DEL
  .uint8('endOfRecordChar') // PD_EOR
  .uint8('endOfFileChar') // PD_EOF
  .uint8('reprintChar') // PD_RPR
  .uint8('duplicateChar') // PD_DUP
  .uint8('pauseChar') // PD_PSC
  .uint8('interruptChar') // PD_INT
  .uint8('quitChar') // PD_QUT
  .uint8('backspaceEchoChar') // PD_BSE
  .uint8('overflowChar') // PD_OVF
  .uint8('parity') // PD_PAR
  .uint8('baud') // PD_BAU
  .uint16('outputDevice') // PD_D2P
  .uint8('xonChar') // PD_XON
  .uint8('xoffChar') // PD_XOFF
  .uint8('tabChar') // PD_Tab
  .uint8('tabSize'); // PD_Tabs

const driveFields = () =>
  layout()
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
    .uint16('track0Sectors') // PD_T0S
    .uint16('segmentSize') // PD_SAS
    .uint8('interleave') // PD_ILV
    .uint8('dmaMode') // PD_TFM
    .uint8('firstTrack') // PD_TOffs
    .uint8('firstSector') // PD_SOffs
    .uint16('sectorSize'); // PD_SSize

/** The start of RBF's options, which a 68K volume keeps in DD_OPT. */
export const options68k = driveFields();

export const rbfOptions = driveFields()
  .uint16('control') // PD_Cntl
  .uint8('tries') // PD_Trys
  .uint8('scsiUnit') // PD_LUN
  .uint16('precompCylinder') // PD_WPC
  .uint16('reducedCylinder') // PD_RWR
  .uint16('parkCylinder') // PD_Park
  .uint32('sectorOffset') // PD_LSNOffs
  .uint16('totalCylinders') // PD_TotCyls
  .uint8('controllerId') // PD_CtrlrID
  .uint8('rates') // PD_Rate
  .uint32('scsiOptions') // PD_ScsiOpt
  .uint32('maxTransfer'); // PD_MaxCnt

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
  .uint16('track0Sectors') // PD.T0S
  .uint8('interleave') // PD.ILV
  .uint8('segmentSize'); // PD.SAS

export const sbfOptions = layout()
  .uint8('deviceType') // PD_DTP
  .uint8('drive') // PD_TDrv
  .skip(1)
  .uint8('bufferCount') // PD_NumBlk
  .uint32('blockSize') // PD_BlkSiz
  .uint16('processPriority') // PD_Prior
  .uint8('managerFlags') // PD_SBFFlags
  .uint8('driverFlags') // PD_DrivFlag
  .uint16('dmaMode') // PD_DMAMode
  .uint8('controllerId') // PD_ScsiID
  .uint8('scsiUnit') // PD_ScsiLUN
  .uint32('scsiOptions'); // PD_ScsiOpts

export const pipeOptions = layout()
  .uint8('deviceType') // PD_DTP
  .skip(1)
  .uint32('bufferSize'); // PD_BufSz
