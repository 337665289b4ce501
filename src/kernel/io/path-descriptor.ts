import { optionSectionSize } from '../../module/descriptor.js';
import { layout, type RecordOf } from '../../os9/layout.js';
import type { Kernel } from '../kernel.js';
import type { Device } from './device-table.js';

/** The part of a path descriptor that all file managers share. The option section follows. */
const pathHeader = layout()
  .uint16('number') // PD_PD
  .uint8('mode') // PD_MOD
  .uint8('shortCount') // PD_CNT
  .uint32('device') // PD_DEV
  .uint16('currentProcess') // PD_CPR
  .uint32('registers') // PD_RGS
  .uint32('buffer') // PD_BUF
  .uint32('user') // PD_USER
  .uint32('nextPath') // PD_Paths
  .uint16('count') // PD_COUNT
  .uint16('lastProcess') // PD_LProc
  .at(0x80);

const descriptorSize = pathHeader.size + optionSectionSize;

/** A path's 256 bytes in guest memory, where a driver reads them and may change the options. */
export class PathDescriptor {
  readonly address: number;
  /** The path numbers, of all processes, that lead here. */
  private count = 1;

  constructor(
    private readonly kernel: Kernel,
    /** The system's number for the path. */
    readonly number: number,
    readonly device: Device,
    public mode: number,
    user: number,
  ) {
    this.address = kernel.allocator.allocate(descriptorSize);
    this.set({ number, mode, user, device: device.address, count: 1, shortCount: 1 });
    this.options.set(device.descriptor.options);
  }

  get users(): number {
    return this.count;
  }

  set users(count: number) {
    this.count = count;
    this.set({ count, shortCount: count });
  }

  /** PD_OPT: a view, to be read or changed at once. */
  get options(): Uint8Array {
    return this.kernel.memory.writable(this.address + pathHeader.size, optionSectionSize);
  }

  set(values: Partial<RecordOf<typeof pathHeader>>): void {
    pathHeader.write(this.kernel.memory.writable(this.address, pathHeader.size), values);
  }

  free(): void {
    this.kernel.allocator.free(this.address, descriptorSize);
  }
}
