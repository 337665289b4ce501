import { readIdentification, smallestSectorSize } from '../../../media/identification.js';
import type { Descriptor } from '../../../module/descriptor.js';
import { rbfOptions } from '../../../os9/device-options.js';
import { accessModes } from '../../../os9/constants.js';
import { roundUp } from '../../../os9/numbers.js';
import { attributeBits } from '../../../rbf/attributes.js';
import { isDotName } from '../../../rbf/names.js';
import { fail, type Call, type Task } from '../../call.js';
import type { Kernel } from '../../kernel.js';
import type { CreateRequest, FileManager, OpenPath, OpenRequest } from '../file-manager.js';
import type { PathDescriptor } from '../path-descriptor.js';
import { ownershipOf, requireAccess } from '../permissions.js';
import { hasControlBit } from './disk-status.js';
import { readHead, type FileHead, type FileSystem } from './file-system.js';
import { RbfPath } from './rbf-path.js';
import { LockArbiter } from './record-locks.js';
import { search, type Place } from './search.js';
import { SharedFile } from './shared-file.js';

const { Write_, Share_, Dir_ } = accessModes;
/** Stands for the `@` file among the open files, since no descriptor lies at LSN 0. */
const wholeDevice = 0;

/** The random block file manager. */
export class RbfManager implements FileManager {
  private readonly arbiter: LockArbiter;
  private readonly openFiles = new Map<FileSystem, Map<number, SharedFile>>();

  constructor(
    kernel: Kernel,
    /** The disk in a drive, or E$NotRdy. */
    private readonly diskIn: (drive: Descriptor) => FileSystem,
  ) {
    this.arbiter = new LockArbiter(kernel);
  }

  *open(request: OpenRequest): Task<OpenPath> {
    const disk = this.diskFor(request);
    if (request.pathlist.raw) return this.openWhole(disk, request);
    const place = search(disk, request);
    const { sector, head } = this.admit(disk, request, place);
    const path = this.openFile(disk, request, place, head);
    if (request.descriptor.mode & Write_ && !(head.attributes & attributeBits.d)) {
      disk.touch?.(sector);
    }
    return path;
  }

  *create(request: CreateRequest): Task<OpenPath> {
    const disk = this.diskFor(request);
    const { directory, name } = this.freePlace(disk, request);
    disk.create(directory, name, newMetadata(request));
    const entry = disk.lookup(directory, name) ?? fail('E$PNNF');
    const head = readHead(disk, entry.sector);
    const path = this.openFile(disk, request, { directory, name, entry }, head);
    path.startNewFile(request.call, request.initialSize);
    return path;
  }

  *makeDirectory(request: CreateRequest): Task {
    const disk = this.diskFor(request);
    const { directory, name } = this.freePlace(disk, request);
    disk.makeDirectory(directory, name, newMetadata(request));
  }

  *findDirectory(request: OpenRequest): Task<number> {
    if (request.pathlist.raw) fail('E$BPNam');
    const disk = this.diskFor(request);
    request.descriptor.mode |= Dir_;
    return this.find(disk, request, search(disk, request)).sector;
  }

  *delete(request: OpenRequest): Task {
    if (request.pathlist.raw) fail('E$BPNam');
    const disk = this.diskFor(request);
    const place = search(disk, request);
    request.descriptor.mode = Write_ | Share_;
    this.admit(disk, request, place);
    if (place.name === '' || isDotName(place.name)) fail('E$FNA');
    requireAccess(request.call.process, readHead(disk, place.directory), Write_);
    disk.delete(place.directory, place.name);
  }

  private diskFor({ descriptor }: OpenRequest): FileSystem {
    return this.diskIn(descriptor.device.descriptor);
  }

  /** The file at `place`, if it is of the kind asked for and the caller may use it so. */
  private find(disk: FileSystem, { call, descriptor }: OpenRequest, place: Place) {
    const { sector } = place.entry ?? fail('E$PNNF');
    const head = readHead(disk, sector);
    if ((head.attributes ^ descriptor.mode) & Dir_) fail('E$FNA');
    requireAccess(call.process, head, descriptor.mode);
    return { sector, head };
  }

  /** As `find`, for a path that is going to use the file. */
  private admit(disk: FileSystem, request: OpenRequest, place: Place) {
    const found = this.find(disk, request, place);
    const { mode } = request.descriptor;
    const inUse = this.filesOn(disk).get(found.sector);
    if (inUse && (inUse.exclusive || (mode | found.head.attributes) & Share_)) fail('E$Share');
    if (mode & Write_) requireWritable(disk, request);
    return found;
  }

  private freePlace(disk: FileSystem, request: OpenRequest): Place {
    if (request.pathlist.raw) fail('E$BPNam');
    const place = search(disk, request);
    if (place.entry) fail('E$CEF');
    requireAccess(request.call.process, readHead(disk, place.directory), Write_);
    requireWritable(disk, request);
    return place;
  }

  private openFile(disk: FileSystem, { descriptor }: OpenRequest, place: Place, head: FileHead) {
    const { sector, position, name } = place.entry ?? fail('E$PNNF');
    const isFile = !(head.attributes & attributeBits.d);
    const shared = this.share(disk, sector, () => new SharedFile(disk.open(sector), isFile));
    shared.exclusive = ((descriptor.mode | head.attributes) & Share_) !== 0;
    describeDrive(descriptor, disk);
    descriptor.setName(name);
    descriptor.fields.setBytes({ PD_ATT: head.attributes }).setLongs({
      PD_FD: sector * disk.sectorSize,
      PD_DFD: place.directory * disk.sectorSize,
      PD_DCP: position,
    });
    const owner = head.group * 0x10000 + head.user;
    const onClose = () => this.leave(disk, sector, shared);
    const file = { disk, sector, shared, owner, readableSize: Infinity, onClose };
    return new RbfPath(descriptor, file, this.arbiter);
  }

  private openWhole(disk: FileSystem, request: OpenRequest): RbfPath {
    const { call, descriptor } = request;
    if (descriptor.mode & Dir_) fail('E$FNA');
    if (descriptor.mode & Write_) {
      if (!call.process.superUser) fail('E$FNA');
      requireWritable(disk, request);
    }
    const shared = this.share(disk, wholeDevice, () => new SharedFile(disk.openWhole(), false));
    describeDrive(descriptor, disk);
    const onClose = () => this.leave(disk, wholeDevice, shared);
    const file = { disk, shared, owner: 0, readableSize: readableSize(call, shared), onClose };
    return new RbfPath(descriptor, file, this.arbiter);
  }

  private share(disk: FileSystem, sector: number, open: () => SharedFile): SharedFile {
    const files = this.filesOn(disk);
    const shared = files.get(sector) ?? open();
    files.set(sector, shared);
    return shared;
  }

  private leave(disk: FileSystem, sector: number, shared: SharedFile): void {
    if (shared.locks.size > 0) return;
    this.filesOn(disk).delete(sector);
    shared.data.close?.();
  }

  private filesOn(disk: FileSystem): Map<number, SharedFile> {
    const files = this.openFiles.get(disk) ?? new Map<number, SharedFile>();
    this.openFiles.set(disk, files);
    return files;
  }
}

function newMetadata({ call, attributes }: CreateRequest) {
  return { attributes, owner: ownershipOf(call.process) };
}

function describeDrive(path: PathDescriptor, { sectorSize }: FileSystem): void {
  path.fields.setLongs({ PD_DVT: path.device.address, PD_SctSiz: sectorSize });
  rbfOptions.write(path.options, { sectorSize });
}

function requireWritable(disk: FileSystem, { descriptor }: OpenRequest): void {
  if (!disk.writable || hasControlBit(descriptor, 'WrtDis_B')) fail('E$WP');
}

/** Only the super-user may read beyond LSN 0 and the bitmap. */
function readableSize({ process }: Call, device: SharedFile): number {
  if (process.superUser) return Infinity;
  const first = readIdentification(device.read(0, smallestSectorSize));
  return first.bitmapSector * first.sectorSize + roundUp(first.bitmapBytes, first.sectorSize);
}
