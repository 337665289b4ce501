import { deviceTable } from '../../module/definitions/io.js';
import { readDescriptor, type Descriptor } from '../../module/descriptor.js';
import { driverHeader, moduleTypes } from '../../module/header.js';
import { accessModes } from '../../os9/constants.js';
import { attempt, fail, type Call, type Task } from '../call.js';
import { GuestRecord, wordSize } from '../guest-record.js';
import type { Kernel } from '../kernel.js';
import type { LoadedModule } from '../modules/module-directory.js';
import { DeviceCode, type IoOptions } from './device-code.js';
import type { Driver } from './driver.js';
import type { FileManager } from './file-manager.js';
import { Port } from './port.js';

/** Before V3.0 an entry had no spare room, and `devs` counts on the size of its own version. */
const oldEntrySize = deviceTable.V$USRS + wordSize;
const leastEntries = 32;

interface DeviceModules {
  descriptor: LoadedModule;
  driver: LoadedModule;
  fileManager: LoadedModule;
}

/** An entry of the device table. */
export interface Device {
  readonly address: number;
  /** Read afresh at each attach, since `xmode` changes a descriptor in memory. */
  descriptor: Descriptor;
  readonly modules: DeviceModules;
  readonly manager: FileManager;
  readonly driver: Driver;
  readonly port: Port;
  /** Its attachments, and how many of them are those of paths. */
  users: number;
  paths: number;
}

/** The attached devices. The table in guest memory is a copy for drivers and for `devs`. */
export class DeviceTable {
  private readonly slots: (Device | undefined)[];
  private readonly entrySize: number;
  private readonly kept = new Set<Device>();
  private readonly address: number;
  private readonly code: DeviceCode;

  constructor(
    private readonly kernel: Kernel,
    options: IoOptions,
  ) {
    this.code = new DeviceCode(kernel, this, options);
    const { deviceEntries, osVersion } = kernel.init;
    const length = Math.max(deviceEntries, leastEntries);
    this.slots = new Array<undefined>(length).fill(undefined);
    this.entrySize = osVersion >= 3 ? deviceTable.DEVSIZ : oldEntrySize;
    this.address = kernel.allocator.allocate(length * this.entrySize);
    kernel.globals.setDeviceTable(this.address, length, this.entrySize);
  }

  *attach(call: Call, name: string, mode: number): Task<Device> {
    const modules = this.link(name);
    try {
      const descriptor = readDescriptor(modules.descriptor.bytes);
      requireMode(descriptor, mode);
      const device =
        this.find((known) => known.modules.descriptor.address === modules.descriptor.address) ??
        (yield* this.add(call, descriptor, modules));
      device.descriptor = descriptor;
      this.count(device, 1);
      return device;
    } catch (error) {
      this.unlink(modules);
      throw error;
    }
  }

  /** As on OS-9, a device that has been a current directory stays attached for good. */
  keep(device: Device): void {
    if (!this.kept.has(device)) this.link(device.modules.descriptor.name);
    this.kept.add(device);
    this.count(device, 1);
  }

  /** For I$Detach, which cannot take away what open paths and current directories hold. */
  *detachEntry(call: Call, address: number): Task {
    const device = this.find((known) => known.address === address) ?? fail('E$Param');
    if (device.users <= device.paths) fail('E$DevBsy');
    if (this.kept.has(device)) this.count(device, -1);
    else yield* this.detach(call, device);
  }

  *detach(call: Call, device: Device): Task {
    this.count(device, -1);
    if (device.users === 0 && !this.kept.has(device)) yield* this.remove(call, device);
    this.unlink(device.modules);
  }

  private *add(call: Call, descriptor: Descriptor, modules: DeviceModules): Task<Device> {
    const manager = this.code.manager(descriptor);
    const slot = this.slots.indexOf(undefined);
    if (slot < 0) fail('E$DevOvf');
    const synonym = this.find(
      (other) =>
        other.descriptor.port === descriptor.port &&
        other.modules.driver.address === modules.driver.address &&
        other.manager === manager,
    );
    const { port, driver } = synonym ?? this.openPort(descriptor, modules.driver);
    const address = this.address + slot * this.entrySize;
    const device = { address, descriptor, modules, manager, driver, port, users: 0, paths: 0 };
    this.slots[slot] = device;
    this.count(device, 0);
    if (synonym || !driver.initialise) return device;
    const error = yield* attempt(driver.initialise(call, modules.descriptor.address));
    if (error === undefined) return device;
    yield* this.remove(call, device);
    return fail(error);
  }

  private openPort(descriptor: Descriptor, module: LoadedModule): Pick<Device, 'port' | 'driver'> {
    if (module.size < driverHeader.size) fail('E$NEMod');
    const port = new Port(this.kernel, descriptor.port, driverHeader.read(module.bytes).dataSize);
    try {
      return { port, driver: this.code.driver(descriptor, module, port) };
    } catch (error) {
      port.free();
      throw error;
    }
  }

  private *remove(call: Call, device: Device): Task {
    const { driver, port, modules } = device;
    this.slots[this.slots.indexOf(device)] = undefined;
    this.kernel.memory.clear(device.address, this.entrySize);
    if (this.find((other) => other.port === port)) return;
    if (driver.terminate) yield* attempt(driver.terminate(call, modules.descriptor.address));
    port.free();
  }

  private count(device: Device, change: number): void {
    const { modules } = device;
    device.users += change;
    new GuestRecord(this.kernel.memory, device.address, deviceTable)
      .setWords({ V$USRS: device.users })
      .setLongs({
        V$DRIV: modules.driver.address,
        V$STAT: device.port.address,
        V$DESC: modules.descriptor.address,
        V$FMGR: modules.fileManager.address,
      });
  }

  private find(matches: (device: Device) => boolean): Device | undefined {
    return this.slots.find((device) => device && matches(device));
  }

  /** Links all three modules, or none. */
  private link(name: string): DeviceModules {
    const { modules } = this.kernel;
    const found = modules.find(name, moduleTypes.Devic) ?? fail('E$MNF');
    const { driver, fileManager } = readDescriptor(found.bytes);
    if (!modules.find(driver, moduleTypes.Drivr)) fail('E$MNF');
    return {
      fileManager: modules.link(fileManager, moduleTypes.FlMgr),
      driver: modules.link(driver, moduleTypes.Drivr),
      descriptor: modules.link(name, moduleTypes.Devic),
    };
  }

  private unlink({ descriptor, driver, fileManager }: DeviceModules): void {
    for (const module of [descriptor, driver, fileManager]) this.kernel.modules.unlink(module);
  }
}

/** M$Mode lists what the device can do. */
function requireMode(descriptor: Descriptor, mode: number): void {
  if (mode & ~descriptor.mode & ~(accessModes.Share_ | accessModes.ISize_)) fail('E$BMode');
}
