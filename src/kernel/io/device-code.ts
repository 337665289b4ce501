import { isRamDisk } from '../../machine/substitution.js';
import { virtualDriverKind } from '../../machine/virtual-drivers.js';
import type { Descriptor } from '../../module/descriptor.js';
import { foldCase } from '../../os9/text.js';
import type { Kernel } from '../kernel.js';
import type { LoadedModule } from '../modules/module-directory.js';
import type { DeviceTable } from './device-table.js';
import { GuestDriver, passiveDriver, type Driver } from './driver.js';
import type { FileManager } from './file-manager.js';
import { PipeManager } from './pipe/pipe-manager.js';
import type { Port } from './port.js';
import { Drives } from './rbf/drives.js';
import type { FileSystem } from './rbf/file-system.js';
import { RbfManager } from './rbf/rbf-manager.js';
import { ConsoleDriver } from './scf/console-driver.js';
import { ScfManager } from './scf/scf-manager.js';

/** Both maps go by device name, folded. Each device still needs its descriptor in memory. */
export interface IoOptions {
  /** Disks beside those of the machine. */
  disks?: ReadonlyMap<string, FileSystem>;
  /** Devices that the host serves in place of the file manager that they name. */
  hostDevices?: ReadonlyMap<string, FileManager>;
}

/** Chooses the file manager and the driver that serve a descriptor. */
export class DeviceCode {
  private readonly managers: Map<string, FileManager>;
  private console?: ConsoleDriver;

  constructor(
    private readonly kernel: Kernel,
    devices: DeviceTable,
    private readonly options: IoOptions,
  ) {
    const drives = new Drives(kernel, options.disks);
    this.managers = new Map<string, FileManager>([
      ['scf', new ScfManager(devices)],
      ['rbf', new RbfManager(kernel, (drive) => drives.diskIn(drive))],
      ['pipeman', new PipeManager(kernel)],
    ]);
  }

  manager({ name, fileManager }: Descriptor): FileManager {
    return (
      this.options.hostDevices?.get(foldCase(name)) ??
      this.managers.get(foldCase(fileManager)) ??
      this.kernel.unimplemented(`the file manager ${fileManager}`)
    );
  }

  driver(descriptor: Descriptor, module: LoadedModule, port: Port): Driver {
    const kind = virtualDriverKind(module.bytes);
    if (kind === 'console') return (this.console ??= new ConsoleDriver(this.kernel));
    if (foldCase(descriptor.fileManager) !== 'rbf') return new GuestDriver(module, port.address);
    if (kind === 'disk' || isRamDisk(descriptor)) return passiveDriver;
    return this.kernel.unimplemented(`the disk driver ${module.name}`);
  }
}
