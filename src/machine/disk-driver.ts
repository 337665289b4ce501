import type { Cpu } from '../cpu/cpu.js';
import type { Memory } from '../cpu/memory.js';
import { readBytes, type Device } from '../media/device.js';
import {
  identificationLayout,
  largestSectorSize,
  readIdentification,
  smallestSectorSize,
  mostSectors,
} from '../media/identification.js';
import {
  controlBits,
  deviceTable,
  driverStorage,
  driveTable,
  pathDescriptor,
} from '../module/definitions/io.js';
import { registerFrame } from '../module/definitions/kernel.js';
import { optionSectionSize } from '../module/descriptor.js';
import { moduleHeader, stringAt } from '../module/header.js';
import { rbfOptions } from '../os9/device-options.js';
import { Os9Error } from '../os9/error.js';
import { statusCodes } from '../os9/status-codes.js';
import { serveDriverCalls, type Outcome } from './driver-call.js';
import type { Machine } from './machine.js';

/** As many as src/guest/disk.a has room for. */
const driveCount = 16;
const formatProtected = 1 << controlBits.FmtDis_B;
const nameOffset = moduleHeader.offsetOf('nameOffset');

/**
 * The host's half of src/guest/disk.a. On entry a1 is the path descriptor, a2 the static
 * storage, d0 a count of sectors or a status code, and d2 the first sector.
 */
export class DiskDriver {
  private readonly cpu: Cpu;
  private readonly memory: Memory;
  /** By the address of the drive table, for a descriptor such as h0fmt that is loaded later. */
  private readonly lastDisks = new Map<number, Device>();
  /** An RBF that never asks for SS_VarSect knows only 256-byte sectors. */
  private variableSectors = false;

  constructor(private readonly machine: Machine) {
    ({ cpu: this.cpu, memory: this.memory } = machine);
    serveDriverCalls(machine, {
      H$DskInit: () => this.initialise(),
      H$DskRead: () => this.read(this.disk()),
      H$DskWrite: () => this.write(this.disk()),
      H$DskGet: () => this.getStatus(),
      H$DskSet: () => this.setStatus(),
    });
  }

  private initialise(): void {
    this.memory.write8(this.cpu.a[2] + driverStorage.V_NDRV, driveCount);
    // Until LSN 0 has been read, any sector must seem to be in range.
    const unknownSize = identificationLayout.encode({ totalSectors: mostSectors }).subarray(0, 3);
    for (let drive = 0; drive < driveCount; drive++) {
      this.memory.writeBytes(this.driveTable(drive), unknownSize);
    }
  }

  private read(disk: Device): Outcome {
    const { position, length, buffer } = this.transfer(disk);
    const bytes = readBytes(disk, position, length);
    this.memory.writeBytes(buffer, bytes);
    if (position > 0 || length === 0) return;
    const isTooLarge =
      !this.variableSectors && readIdentification(bytes).sectorSize !== smallestSectorSize;
    if (isTooLarge) return 'E$BTyp';
    const cached = bytes.subarray(0, identificationLayout.offsetOf('bootSector'));
    this.memory.writeBytes(this.driveTable(), cached);
  }

  private write(disk: Device): Outcome {
    const { position, length, buffer } = this.transfer(disk);
    if (position === 0 && this.isFormatProtected()) return 'E$Format';
    disk.write(position, this.memory.readBytes(buffer, length));
  }

  private getStatus(): Outcome {
    const { a, d } = this.cpu;
    const code = d[0] & 0xffff;
    if (code === statusCodes.SS_VarSect) {
      this.variableSectors = true;
      return this.memory.write16(this.option('sectorSize'), mediaOf(this.disk()).sectorSize);
    }
    if (code !== statusCodes.SS_DSize) return 'E$UnkSvc';
    const caller = this.memory.read32(a[1] + pathDescriptor.PD_RGS);
    const sectors = Math.floor(mediaOf(this.disk()).size / this.sectorSize());
    this.memory.write32(caller + registerFrame.R$d2, sectors);
  }

  private setStatus(): Outcome {
    const code = this.cpu.d[0] & 0xffff;
    if (code === statusCodes.SS_WTrk) return this.isFormatProtected() ? 'E$Format' : undefined;
    if (code !== statusCodes.SS_Reset) return 'E$UnkSvc';
  }

  private transfer(disk: Device): { position: number; length: number; buffer: number } {
    const { a, d } = this.cpu;
    const sectorSize = this.sectorSize();
    // An older RBF sets only the low byte of the count.
    const count = this.variableSectors ? d[0] : d[0] & 0xff;
    const [position, length] = [d[2] * sectorSize, count * sectorSize];
    const end = position + length;
    if (length > this.memory.size || (end > disk.size && end > mediaOf(disk).size)) {
      throw new Os9Error(`${disk.name}: sector ${d[2]} is out of range`, 'E$Sect');
    }
    return { position, length, buffer: this.memory.read32(a[1] + pathDescriptor.PD_BUF) };
  }

  private disk(): Device {
    const { memory } = this;
    const entry = memory.read32(this.cpu.a[1] + pathDescriptor.PD_DEV);
    const descriptor = memory.read32(entry + deviceTable.V$DESC);
    const name = stringAt(memory.bytes, descriptor + memory.read32(descriptor + nameOffset));
    const disk = this.machine.disks.find(name) ?? this.lastDisks.get(this.driveTable());
    if (!disk) throw new Os9Error(`/${name}: no disk is attached`, 'E$NotRdy');
    this.lastDisks.set(this.driveTable(), disk);
    return disk;
  }

  private driveTable(drive = this.memory.read8(this.option('drive'))): number {
    if (drive >= driveCount) throw new Os9Error(`drive ${drive} is out of range`, 'E$Unit');
    return this.cpu.a[2] + driverStorage.DRVBEG + drive * driveTable.DRVMEM;
  }

  private sectorSize(): number {
    const size = this.variableSectors ? this.memory.read16(this.option('sectorSize')) : 0;
    return size || smallestSectorSize;
  }

  private isFormatProtected(): boolean {
    return (this.memory.read16(this.option('control')) & formatProtected) !== 0;
  }

  /** The options are the second half of a path descriptor. */
  private option(name: 'drive' | 'sectorSize' | 'control'): number {
    return this.cpu.a[1] + optionSectionSize + rbfOptions.offsetOf(name);
  }
}

/** An image may be shorter than its volume, or hold no volume yet. */
export function mediaOf(disk: Device): { sectorSize: number; size: number } {
  const stated = readIdentification(readBytes(disk, 0, smallestSectorSize));
  const isSound = stated.sectorSize % smallestSectorSize === 0;
  const sectorSize = isSound ? Math.min(stated.sectorSize, largestSectorSize) : smallestSectorSize;
  return { sectorSize, size: Math.max(disk.size, stated.totalSectors * sectorSize) };
}
