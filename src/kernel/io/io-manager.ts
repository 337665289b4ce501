import { accessModes } from '../../os9/constants.js';
import { errorNumber } from '../../os9/error-codes.js';
import { attempt, errorNumberOf, fail, type Call, type CallTable, type Task } from '../call.js';
import type { IoSystem, LoadedFile } from '../io-system.js';
import type { Kernel } from '../kernel.js';
import type { Process } from '../process.js';
import { Registers } from '../registers.js';
import { ioCalls } from './calls.js';
import type { IoOptions } from './device-code.js';
import { DeviceTable } from './device-table.js';
import type { CreateRequest, FileManager, OpenPath, OpenRequest } from './file-manager.js';
import type { PathDescriptor } from './path-descriptor.js';
import { PathTable } from './path-table.js';
import { parsePathlist } from './pathlist.js';
import { ProcessIo } from './process-io.js';

const { Read_, Write_, Exec_ } = accessModes;
const standardPaths = [0, 1, 2];
const readingChunk = 0x40000;

type NewFile = Pick<CreateRequest, 'attributes' | 'initialSize'>;
type Service<Result> = (manager: FileManager, request: OpenRequest) => Task<Result> | undefined;

/** Leads each request to its device and file manager, and keeps the paths of each process. */
export class IoManager implements IoSystem {
  readonly calls: CallTable = ioCalls(this);
  readonly devices: DeviceTable;
  readonly paths: PathTable;
  private readonly processes = new WeakMap<Process, ProcessIo>();

  constructor(
    private readonly kernel: Kernel,
    options: IoOptions = {},
  ) {
    this.devices = new DeviceTable(kernel, options);
    this.paths = new PathTable(kernel, this.devices);
  }

  of(process: Process): ProcessIo {
    const known = this.processes.get(process);
    if (known) return known;
    this.processes.set(process, new ProcessIo());
    return this.of(process);
  }

  /** Stands for a system call where the kernel itself does the I/O. */
  callBy(process: Process): Call {
    const { kernel } = this;
    return { kernel, memory: kernel.memory, process, registers: new Registers() };
  }

  path({ process, registers }: Call, number: number): OpenPath {
    return registers.systemState ? this.paths.get(number) : this.of(process).path(number);
  }

  open(call: Call, pathlist: string, mode: number): Task<OpenPath> {
    const { deviceName, serve } = this.route(call, pathlist, mode);
    const open = serve((manager, request) => manager.open(request));
    return this.paths.open(call, deviceName, mode, open);
  }

  create(call: Call, pathlist: string, mode: number, file: NewFile): Task<OpenPath> {
    const { deviceName, serve } = this.route(call, pathlist, mode);
    const create = serve((manager, request) => manager.create({ ...request, ...file }));
    return this.paths.open(call, deviceName, mode, create);
  }

  makeDirectory(call: Call, pathlist: string, mode: number, file: NewFile): Task {
    const { deviceName, serve } = this.route(call, pathlist, mode);
    const make = serve((manager, request) => manager.makeDirectory?.({ ...request, ...file }));
    return this.paths.borrow(call, deviceName, mode, make);
  }

  delete(call: Call, pathlist: string, mode: number): Task {
    const { deviceName, serve } = this.route(call, pathlist, mode);
    const remove = serve((manager, request) => manager.delete?.(request));
    return this.paths.borrow(call, deviceName, mode, remove);
  }

  *changeDirectory(call: Call, pathlist: string, mode: number): Task {
    const { deviceName, serve } = this.route(call, pathlist, mode);
    const find = serve((manager, request) => manager.findDirectory?.(request));
    const { devices } = this;
    const own = this.of(call.process);
    yield* this.paths.borrow(call, deviceName, mode, function* (descriptor) {
      const current = { deviceName, directory: yield* find(descriptor) };
      devices.keep(descriptor.device);
      if (mode & (Read_ | Write_)) own.dataDirectory = current;
      if (mode & Exec_) own.executionDirectory = current;
    });
  }

  duplicate({ process, registers }: Call, path: OpenPath): number {
    if (!registers.systemState) return this.of(process).share(path);
    path.descriptor.users++;
    return path.descriptor.number;
  }

  *close(call: Call, number: number): Task {
    const path = this.path(call, number);
    if (!call.registers.systemState) {
      const { paths } = this.of(call.process);
      paths[number] = undefined;
      if (path.leave && !paths.includes(path)) yield* attempt(path.leave(call));
    }
    yield* this.paths.close(call, path);
  }

  *openConsole(process: Process, pathlist: string): Task {
    const call = this.callBy(process);
    const path = yield* this.open(call, pathlist, Read_ | Write_);
    for (const number of standardPaths) this.of(process).share(path, number);
    yield* this.paths.close(call, path);
  }

  changeDirectories(process: Process, pathlist: string): Task {
    return this.changeDirectory(this.callBy(process), pathlist, Read_ | Exec_);
  }

  inherit(parent: Process, child: Process, pathCount: number): void {
    const [from, to] = [this.of(parent), this.of(child)];
    to.dataDirectory = from.dataDirectory;
    to.executionDirectory = from.executionDirectory;
    for (const [number, path] of from.paths.slice(0, pathCount).entries()) {
      if (path) to.share(path, number);
    }
  }

  *closePaths(process: Process, firstPath: number): Task {
    const call = this.callBy(process);
    for (const [number, path] of this.of(process).paths.entries()) {
      if (path && number >= firstPath) yield* attempt(this.close(call, number));
    }
  }

  *release(process: Process): Task {
    yield* this.closePaths(process, 0);
    this.processes.delete(process);
  }

  *readFile(process: Process, pathlist: string, mode: number): Task<LoadedFile> {
    const call = this.callBy(process);
    const path = yield* this.open(call, pathlist, mode);
    try {
      return { bytes: yield* this.readToEnd(call, path), owner: path.owner ?? process.user };
    } finally {
      yield* attempt(this.paths.close(call, path));
    }
  }

  readPath(process: Process, number: number): Task<Uint8Array> {
    const path = this.of(process).path(number);
    path.seek?.(0);
    return this.readToEnd(this.callBy(process), path);
  }

  *writeLine(process: Process, number: number, line: Uint8Array): Task {
    const path = this.of(process).path(number);
    if (!(path.descriptor.mode & Write_)) fail('E$BMode');
    yield* path.write(this.callBy(process), line, 'line');
  }

  systemPaths(process: Process): number[] {
    return this.of(process).paths.map((path) => path?.descriptor.number ?? 0);
  }

  /** The device that a pathlist means, and a way to put a request for it to its file manager. */
  private route(call: Call, text: string, mode: number) {
    const pathlist = parsePathlist(text);
    const own = this.of(call.process);
    const current = mode & Exec_ ? own.executionDirectory : own.dataDirectory;
    const deviceName = pathlist.device ?? current?.deviceName ?? fail('E$BPNam');
    const directory = pathlist.device === undefined ? current?.directory : undefined;
    const serve =
      <Result>(service: Service<Result>) =>
      (descriptor: PathDescriptor) =>
        serveRequest(service, { call, descriptor, pathlist, directory });
    return { deviceName, serve };
  }

  private *readToEnd(call: Call, path: OpenPath): Task<Uint8Array> {
    const chunks: Uint8Array[] = [];
    try {
      for (let total = 0; total <= this.kernel.machine.memory.size;) {
        const chunk = Uint8Array.from(yield* path.read(call, readingChunk, 'bytes'));
        chunks.push(chunk);
        total += chunk.length;
      }
    } catch (error) {
      if (errorNumberOf(error) !== errorNumber('E$EOF')) throw error;
      return new Uint8Array(Buffer.concat(chunks));
    }
    return fail('E$NoRAM');
  }
}

function* serveRequest<Result>(service: Service<Result>, request: OpenRequest): Task<Result> {
  return yield* service(request.descriptor.device.manager, request) ?? fail('E$UnkSvc');
}
