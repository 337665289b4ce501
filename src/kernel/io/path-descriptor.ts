import { pathDescriptor } from '../../module/definitions/io.js';
import { optionSectionSize } from '../../module/descriptor.js';
import { GuestRecord } from '../guest-record.js';
import type { Kernel } from '../kernel.js';
import type { Device } from './device-table.js';

/** The option section is the second half. */
const descriptorSize = 2 * optionSectionSize;

/** A path's 256 bytes in guest memory, where a driver reads them and may change the options. */
export class PathDescriptor {
  readonly address: number;
  readonly fields: GuestRecord<keyof typeof pathDescriptor>;
  private count = 0;

  constructor(
    private readonly kernel: Kernel,
    /** The system's number for the path. */
    readonly number: number,
    readonly device: Device,
    public mode: number,
    user: number,
  ) {
    this.address = kernel.allocator.allocate(descriptorSize);
    this.fields = new GuestRecord(kernel.memory, this.address, pathDescriptor)
      .setBytes({ PD_MOD: mode })
      .setWords({ PD_PD: number })
      .setLongs({ PD_DEV: device.address, PD_USER: user });
    this.options.set(device.descriptor.options);
    this.users = 1;
  }

  /** The path numbers, of all processes, that lead here. */
  get users(): number {
    return this.count;
  }

  set users(count: number) {
    this.count = count;
    this.fields.setWords({ PD_COUNT: count });
  }

  /** PD_OPT: a view, to be read or changed at once. */
  get options(): Uint8Array {
    return this.kernel.memory.writable(this.address + optionSectionSize, optionSectionSize);
  }

  /** The name of the file or pipe, which has at most 28 characters. */
  setName(name: string): void {
    this.kernel.memory.writeString(this.address + pathDescriptor.PD_NAME, name);
  }

  free(): void {
    this.kernel.allocator.free(this.address, descriptorSize);
  }
}
