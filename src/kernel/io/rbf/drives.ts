import { driveKey, isRamDisk } from '../../../machine/substitution.js';
import type { Device } from '../../../media/device.js';
import { smallestSectorSize } from '../../../media/identification.js';
import { MemoryDevice } from '../../../media/memory-device.js';
import type { Descriptor } from '../../../module/descriptor.js';
import { rbfOptions } from '../../../os9/device-options.js';
import { foldCase } from '../../../os9/text.js';
import { formatVolume } from '../../../rbf/format.js';
import { fail } from '../../call.js';
import type { Kernel } from '../../kernel.js';
import type { FileSystem } from './file-system.js';
import { ImageDisk } from './image-disk.js';

/** Finds the disk that an RBF descriptor stands for. */
export class Drives {
  private readonly images = new Map<Device, ImageDisk>();
  /** By driver, port and drive number, for a descriptor such as h0fmt that is loaded later. */
  private readonly lastDevices = new Map<string, Device>();

  constructor(
    private readonly kernel: Kernel,
    /** Disks beside the machine's, by folded device name. */
    private readonly given: ReadonlyMap<string, FileSystem> = new Map(),
  ) {}

  diskIn(drive: Descriptor): FileSystem {
    return this.given.get(foldCase(drive.name)) ?? this.imageOn(this.deviceIn(drive));
  }

  private deviceIn(drive: Descriptor): Device {
    const key = driveKey(drive);
    const device =
      this.kernel.machine.disks.find(drive.name) ??
      this.lastDevices.get(key) ??
      (isRamDisk(drive) ? this.newRamDisk(drive) : fail('E$NotRdy'));
    this.lastDevices.set(key, device);
    return device;
  }

  private imageOn(device: Device): ImageDisk {
    const disk = this.images.get(device) ?? new ImageDisk(device, this.volumeOptions);
    this.images.set(device, disk);
    return disk;
  }

  private get volumeOptions() {
    return { clock: () => this.kernel.clock.now(), unchecked: true };
  }

  /** As the `ram` driver makes one: PD_SCT sectors, formatted at first use. */
  private newRamDisk({ name, options }: Descriptor): Device {
    const size = rbfOptions.read(options).sectorsPerTrack * smallestSectorSize;
    if (size === 0) fail('E$NotRdy');
    const device = new MemoryDevice(new Uint8Array(size), `/${name}`);
    formatVolume(device, { ...this.volumeOptions, name: 'RAM disk' });
    return device;
  }
}
