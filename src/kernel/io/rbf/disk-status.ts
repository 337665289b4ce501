// The status codes that concern a file's descriptor or the drive, and no position in the file.
import { controlBits } from '../../../module/definitions/io.js';
import { rbfOptions } from '../../../os9/device-options.js';
import { accessModes } from '../../../os9/constants.js';
import { unpackDate } from '../../../os9/dates.js';
import { statusCodes } from '../../../os9/status-codes.js';
import { attributeBits } from '../../../rbf/attributes.js';
import { descriptorHead } from '../../../rbf/descriptor.js';
import { fail, type Call } from '../../call.js';
import type { PathDescriptor } from '../path-descriptor.js';
import { isOwner } from '../permissions.js';
import { readHead, type FileSystem } from './file-system.js';

export interface DiskFile {
  disk: FileSystem;
  /** Of its descriptor. Absent for the whole device. */
  sector?: number;
}

/** Whether a bit of PD_Cntl is set. */
export function hasControlBit(path: PathDescriptor, bit: keyof typeof controlBits): boolean {
  return (rbfOptions.read(path.options).control & (1 << controlBits[bit])) !== 0;
}

export function requireUnprotected(path: PathDescriptor): void {
  if (hasControlBit(path, 'FmtDis_B')) fail('E$Format');
}

export function getDiskStatus(call: Call, { disk, sector }: DiskFile, code: number): void {
  const { memory, process, registers } = call;
  const copyDescriptor = (from: number) =>
    memory.write(registers.a[0], disk.readDescriptor(from).subarray(0, registers.word(2)));
  switch (code) {
    case statusCodes.SS_VarSect:
      return;
    case statusCodes.SS_FD:
      return copyDescriptor(sector ?? fail('E$UnkSvc'));
    case statusCodes.SS_FDInf:
      if (!process.superUser && !registers.systemState) fail('E$Permit');
      return copyDescriptor(registers.d[3]);
    case statusCodes.SS_DSize:
      registers.d[2] = disk.openWhole().size / disk.sectorSize;
      return;
    default:
      fail('E$UnkSvc');
  }
}

export function setDiskStatus(call: Call, path: PathDescriptor, file: DiskFile, code: number) {
  switch (code) {
    case statusCodes.SS_Opt:
      return setOptions(call, path);
    case statusCodes.SS_FD:
      if (!(path.mode & accessModes.Write_)) fail('E$BMode');
      return setOwnerAndDates(call, file.disk, file.sector ?? fail('E$UnkSvc'));
    case statusCodes.SS_Attr:
      setAttributes(call, file.disk, file.sector ?? fail('E$UnkSvc'));
      path.fields.setBytes({ PD_ATT: call.registers.byte(2) });
      return;
    case statusCodes.SS_WTrk:
      return requireUnprotected(path);
    case statusCodes.SS_Reset:
    case statusCodes.SS_RsBit:
      return;
    default:
      fail('E$UnkSvc');
  }
}

/** Only PD_STP to PD_SAS can be changed. */
function setOptions({ memory, registers }: Call, path: PathDescriptor): void {
  const [start, end] = [rbfOptions.offsetOf('stepRate'), rbfOptions.offsetOf('interleave')];
  path.options.set(memory.view(registers.a[0], end).subarray(start), start);
}

function setOwnerAndDates({ memory, process, registers }: Call, disk: FileSystem, sector: number) {
  const wanted = descriptorHead.read(memory.view(registers.a[0], descriptorHead.size));
  disk.setMetadata(sector, {
    owner: process.superUser ? wanted : undefined,
    modified: unpackDate(wanted.modified),
    created: unpackDate(wanted.created),
  });
}

function setAttributes({ process, registers }: Call, disk: FileSystem, sector: number): void {
  const [head, attributes] = [readHead(disk, sector), registers.byte(2)];
  if (!isOwner(process, head)) fail('E$FNA');
  if ((head.attributes ^ attributes) & attributeBits.d) {
    if (attributes & attributeBits.d || sector === disk.rootSector) fail('E$FNA');
    disk.clearDirectoryBit(sector);
  }
  disk.setMetadata(sector, { attributes });
}
