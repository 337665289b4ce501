import { pipeOptions } from '../../../os9/device-options.js';
import { accessModes } from '../../../os9/constants.js';
import { roundUp } from '../../../os9/numbers.js';
import { foldCase, toLatin1 } from '../../../os9/text.js';
import { entryLayout } from '../../../rbf/directory.js';
import { nameFault } from '../../../rbf/names.js';
import { fail, type Task } from '../../call.js';
import type { Kernel } from '../../kernel.js';
import { blockSize } from '../../memory/allocator.js';
import type { CreateRequest, FileManager, OpenPath, OpenRequest } from '../file-manager.js';
import { ownershipOf, requireAccess } from '../permissions.js';
import { PipePath } from './pipe-path.js';
import { Pipe } from './pipe.js';

const { Read_, Write_, Dir_ } = accessModes;

/** What fits in a real path descriptor. */
const defaultCapacity = 90;

/** The pipe file manager. */
export class PipeManager implements FileManager {
  /** By port address, since descriptors of one port share their pipes, then by folded name. */
  private readonly namedPipes = new Map<number, Map<string, Pipe>>();

  constructor(private readonly kernel: Kernel) {}

  *open(request: OpenRequest): Task<OpenPath> {
    const { call, descriptor } = request;
    const name = nameIn(request);
    if (name === '' && descriptor.mode & Dir_) return yield* this.openDirectory(request);
    // `dir` tries no access at first, and takes this error for the sign of a directory.
    if (name === '' && !(descriptor.mode & (Read_ | Write_))) fail('E$BMode');
    if (name === '') return yield* this.create({ ...request, attributes: 0, initialSize: 0 });
    const pipe = this.pipesOf(request).get(foldCase(name)) ?? fail('E$PNNF');
    if (descriptor.mode & Dir_) fail('E$BMode');
    requireAccess(call.process, pipe.protection, descriptor.mode);
    return this.connect(request, pipe);
  }

  *create(request: CreateRequest): Task<OpenPath> {
    const { call, descriptor, attributes, initialSize } = request;
    const [name, pipes] = [nameIn(request), this.pipesOf(request)];
    if (pipes.has(foldCase(name))) fail('E$CEF');
    const size = initialSize || pipeOptions.read(descriptor.options).bufferSize;
    const protection = { attributes, ...ownershipOf(call.process) };
    const capacity = size > defaultCapacity ? roundUp(size, blockSize) : defaultCapacity;
    const pipe = new Pipe(this.kernel, name, capacity, protection);
    if (name !== '') pipes.set(foldCase(name), pipe);
    return this.connect(request, pipe);
  }

  *delete(request: OpenRequest): Task {
    const [name, pipes] = [foldCase(nameIn(request)), this.pipesOf(request)];
    if (name === '') return;
    const pipe = pipes.get(name) ?? fail('E$PNNF');
    requireAccess(request.call.process, pipe.protection, Write_);
    if (pipe.paths.size > 0) fail('E$Share');
    pipes.delete(name);
    pipe.free();
  }

  /** A pipe that already holds an entry for each named one. */
  private *openDirectory(request: OpenRequest): Task<OpenPath> {
    const entries = [...this.pipesOf(request).values()].map(({ name, id }) =>
      entryLayout.encode({ name: toLatin1(name), sector: id }),
    );
    const listing = Buffer.concat(entries);
    const path = yield* this.create({ ...request, attributes: Dir_, initialSize: listing.length });
    yield* path.write(request.call, listing, 'bytes');
    return path;
  }

  private connect(request: OpenRequest, pipe: Pipe): PipePath {
    const { descriptor } = request;
    descriptor.mode |= Read_ | Write_;
    pipeOptions.write(descriptor.options, { bufferSize: pipe.capacity });
    descriptor.setName(pipe.name);
    return new PipePath(descriptor, pipe, this.pipesOf(request));
  }

  private pipesOf({ descriptor }: OpenRequest): Map<string, Pipe> {
    const { port } = descriptor.device.descriptor;
    const pipes = this.namedPipes.get(port) ?? new Map<string, Pipe>();
    this.namedPipes.set(port, pipes);
    return pipes;
  }
}

function nameIn({ pathlist: { names, raw } }: OpenRequest): string {
  if (raw || names.length > 1 || names.some((name) => nameFault(name, false))) fail('E$BNam');
  return names[0] ?? '';
}
