import { attempt, fail, type Call, type Task } from '../call.js';
import type { Kernel } from '../kernel.js';
import type { Device, DeviceTable } from './device-table.js';
import type { OpenPath } from './file-manager.js';
import { PathDescriptor } from './path-descriptor.js';

/** PD_PD is a word, and 0 means no path. */
const mostPaths = 0xffff;

/** All open paths, by the system's number for them. */
export class PathTable {
  /** A number is taken, without a path, while its file manager is at work on the open. */
  private readonly paths = new Map<number, OpenPath | undefined>();

  constructor(
    private readonly kernel: Kernel,
    private readonly devices: DeviceTable,
  ) {}

  get(number: number): OpenPath {
    return this.paths.get(number) ?? fail('E$BPNum');
  }

  /** For a machine that has stopped with files still open. */
  abandonAll(): void {
    for (const path of this.paths.values()) path?.abandon?.();
    this.paths.clear();
  }

  /** Attaches the device and has `open` make a path of a new descriptor. */
  *open(
    call: Call,
    deviceName: string,
    mode: number,
    open: (descriptor: PathDescriptor) => Task<OpenPath>,
  ): Task<OpenPath> {
    const descriptor = yield* this.begin(call, deviceName, mode);
    const error = yield* attempt(this.enter(open(descriptor)));
    if (error === undefined) return this.get(descriptor.number);
    yield* this.end(call, descriptor);
    return fail(error);
  }

  /** For a request that needs a descriptor only while it lasts, such as I$Delete. */
  *borrow(
    call: Call,
    deviceName: string,
    mode: number,
    work: (descriptor: PathDescriptor) => Task,
  ): Task {
    const descriptor = yield* this.begin(call, deviceName, mode);
    const error = yield* attempt(work(descriptor));
    yield* this.end(call, descriptor);
    if (error !== undefined) fail(error);
  }

  /** Takes away one user. The path is gone after the last, even if closing it fails. */
  *close(call: Call, path: OpenPath): Task {
    const { descriptor } = path;
    const last = --descriptor.users === 0;
    if (last) this.paths.set(descriptor.number, undefined);
    const error = path.close && (yield* attempt(path.close(call)));
    if (last) yield* this.end(call, descriptor);
    if (error !== undefined) fail(error);
  }

  private *enter(opening: Task<OpenPath>): Task {
    const path = yield* opening;
    this.paths.set(path.descriptor.number, path);
  }

  private *begin(call: Call, deviceName: string, mode: number): Task<PathDescriptor> {
    const device = yield* this.devices.attach(call, deviceName, mode);
    try {
      return this.describe(call, device, mode);
    } catch (error) {
      yield* this.devices.detach(call, device);
      throw error;
    }
  }

  private describe({ process }: Call, device: Device, mode: number): PathDescriptor {
    let number = 1;
    while (this.paths.has(number)) number++;
    if (number > mostPaths) fail('E$PthFul');
    const descriptor = new PathDescriptor(this.kernel, number, device, mode, process.user);
    this.paths.set(number, undefined);
    device.paths++;
    return descriptor;
  }

  private *end(call: Call, descriptor: PathDescriptor): Task {
    this.paths.delete(descriptor.number);
    descriptor.free();
    descriptor.device.paths--;
    yield* this.devices.detach(call, descriptor.device);
  }
}
