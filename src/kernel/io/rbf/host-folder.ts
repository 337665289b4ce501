import fs from 'node:fs';
import { join } from 'node:path';
import { smallestSectorSize } from '../../../media/identification.js';
import { moduleSync } from '../../../module/header.js';
import { packDate } from '../../../os9/dates.js';
import { attributeBits } from '../../../rbf/attributes.js';
import { descriptorHead, largestFile, type Metadata } from '../../../rbf/descriptor.js';
import type { Entry } from '../../../rbf/directory.js';
import { fail } from '../../call.js';
import type { FileData, FileSystem } from './file-system.js';
import { entryPosition, HostDirectory } from './host-directory.js';
import { HostFile, onHost } from './host-file.js';
import { HostTextFile, isSourceName } from './host-text-file.js';
import { HostTree, type HostNode } from './host-tree.js';

const { d, r, w, e, pr, pw, pe } = attributeBits;
const ownerWrite = 0o200;
/** The host's mode bits for owner and others, each with its attribute. */
const modeBits = [
  [0o400, r],
  [ownerWrite, w],
  [0o100, e],
  [0o004, pr],
  [0o002, pw],
  [0o001, pe],
];
const [anyRead, anyWrite, anyExecute] = [0o444, 0o222, 0o111];

/** A folder of the host as a disk. Nothing outside it can be reached. */
export class HostFolder implements FileSystem {
  readonly sectorSize = smallestSectorSize;
  readonly rootSector: number;
  private readonly tree: HostTree;
  /** From `create` to the `open` that follows it. */
  private readonly newHandles = new Map<HostNode, number>();

  constructor(
    folder: string,
    readonly writable: boolean,
    /** Convert the line ends of every text file, not only those of sources. */
    private readonly text: boolean,
  ) {
    this.tree = new HostTree(folder);
    this.rootSector = this.tree.root.sector;
  }

  /** The number of a host folder that lies inside this one. */
  sectorOf(folder: string): number {
    return onHost(() => this.tree.folderAt(folder).sector);
  }

  lookup(directory: number, name: string): Entry | undefined {
    const node = this.tree.at(directory);
    if (name === '..') return { name, sector: (node.parent ?? node).sector, position: 0 };
    const found = onHost(() => this.tree.find(node, name));
    return found && { name: found.name, sector: found.sector, position: entryPosition(found) };
  }

  readDescriptor(sector: number): Uint8Array {
    const node = this.tree.at(sector);
    const bytes = new Uint8Array(this.sectorSize);
    onHost(() => {
      const path = this.tree.realPath(node);
      const status = fs.statSync(path);
      const kind = status.isDirectory() && !node.isDemoted ? d : 0;
      descriptorHead.write(bytes, {
        attributes: kind | (node.remembered.attributes ?? attributesOf(path, status)),
        ...node.remembered.owner,
        modified: packDate(status.mtime),
        created: packDate(status.mtime),
        links: 1,
        size: status.isDirectory() ? directorySize(node) : Math.min(status.size, largestFile),
      });
    });
    return bytes;
  }

  open(sector: number): FileData {
    const { tree, newHandles, text } = this;
    const node = tree.at(sector);
    const handle = newHandles.get(node);
    newHandles.delete(node);
    return onHost(() => {
      const status = fs.statSync(tree.realPath(node));
      if (status.isDirectory()) return new HostDirectory(tree, node);
      if (!status.isFile()) fail('E$FNA');
      const file = new HostFile(() => tree.realPath(node), handle);
      return text || isSourceName(node.name) ? new HostTextFile(file, text) : file;
    });
  }

  openWhole(): FileData {
    return fail('E$BTyp');
  }

  create(directory: number, name: string, metadata: Metadata): void {
    const { attributes = w } = metadata;
    const mode = anyRead | (attributes & w ? anyWrite : 0) | (attributes & e ? anyExecute : 0);
    this.add(directory, name, metadata, (path, node) => {
      // "x" also refuses a link of that name, wherever it leads.
      this.newHandles.set(node, fs.openSync(path, 'wx+', mode));
    });
  }

  makeDirectory(directory: number, name: string, metadata: Metadata): void {
    this.add(directory, name, metadata, (path) => fs.mkdirSync(path));
  }

  delete(directory: number, name: string): void {
    const { tree } = this;
    onHost(() => {
      const node = tree.find(tree.at(directory), name) ?? fail('E$PNNF');
      const path = tree.entryPath(node);
      const remove = fs.lstatSync(path).isDirectory() ? fs.rmdirSync : fs.unlinkSync;
      tree.change(tree.at(directory), () => remove(path));
      tree.unlist(node);
    });
  }

  setMetadata(sector: number, { attributes, owner, modified }: Metadata): void {
    if (!this.writable) fail('E$WP');
    const node = this.tree.at(sector);
    onHost(() => {
      const path = this.tree.realPath(node);
      const status = fs.statSync(path);
      if (modified) fs.utimesSync(path, status.atime, modified);
      if (attributes !== undefined && status.isFile()) {
        fs.chmodSync(path, modeWith(status.mode, attributes));
      }
    });
    remember(node, { attributes, owner });
  }

  clearDirectoryBit(sector: number): void {
    if (!this.writable) fail('E$WP');
    const node = this.tree.at(sector);
    if (onHost(() => fs.readdirSync(this.tree.realPath(node))).length > 0) fail('E$DNE');
    node.isDemoted = true;
  }

  private add(
    directory: number,
    name: string,
    metadata: Metadata,
    make: (path: string, node: HostNode) => void,
  ): void {
    const { tree } = this;
    const [parent, node] = [tree.at(directory), tree.newNode(name)];
    onHost(() => tree.change(parent, (folder) => make(join(folder, name), node)));
    tree.list(parent, node);
    remember(node, metadata);
  }
}

function remember({ remembered }: HostNode, { attributes, owner }: Metadata): void {
  if (attributes !== undefined) remembered.attributes = attributes & ~d;
  if (owner) remembered.owner = { group: owner.group, user: owner.user };
}

function directorySize({ slots }: HostNode): number {
  return entryPosition({ slot: slots.length });
}

/** A module counts as executable, since archives and checkouts often lose that bit. */
function attributesOf(path: string, status: fs.Stats): number {
  const given = modeBits.reduce((all, [bit, mask]) => (status.mode & bit ? all | mask : all), 0);
  const runs = status.isDirectory() || (status.isFile() && !(given & e) && startsAsModule(path));
  return runs ? given | e | pe : given;
}

function startsAsModule(path: string): boolean {
  const start = Buffer.alloc(2);
  try {
    const handle = fs.openSync(path, 'r');
    fs.readSync(handle, start);
    fs.closeSync(handle);
  } catch {
    return false;
  }
  return start.readUInt16BE() === moduleSync;
}

/** Only "may be written" and "may be run" carry over; who else may read is the host's affair. */
function modeWith(mode: number, attributes: number): number {
  const written = attributes & w ? mode | ownerWrite : mode & ~anyWrite;
  return attributes & e ? written | ((mode & anyRead) >> 2) : written & ~anyExecute;
}
