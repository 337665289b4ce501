// The files of a host folder that the guest may see, with the numbers and places that RBF needs.
import fs from 'node:fs';
import { isAbsolute, join, relative, sep } from 'node:path';
import { hostErrorCode } from '../../../os9/error.js';
import { foldCase } from '../../../os9/text.js';
import { nameFault } from '../../../rbf/names.js';
import { fail } from '../../call.js';

/** Leaves LSN 0 and a sector for the bitmap, as on a disk. */
const rootSector = 2;

export class HostNode {
  /** What the guest set that the host cannot keep. It lasts for the run. */
  readonly remembered: { attributes?: number; owner?: { group: number; user: number } } = {};
  /** A directory whose directory bit was cleared, so that I$Delete takes it. */
  isDemoted = false;
  /** A directory's entries. They keep their places, as `deldir` and `rename` expect. */
  readonly slots: (HostNode | undefined)[] = [];
  readonly children = new Map<string, HostNode>();
  /** The host's date of the directory when it was last listed. */
  listedAt?: bigint;
  slot = 0;

  constructor(
    readonly sector: number,
    public name: string,
    /** Absent for the root. */
    public parent?: HostNode,
  ) {}
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

export class HostTree {
  readonly root: HostNode;
  private readonly nodes: HostNode[] = [];
  private readonly folder: string;

  constructor(folder: string) {
    this.folder = fs.realpathSync(folder);
    this.root = this.newNode('');
  }

  at(sector: number): HostNode {
    return this.nodes[sector - rootSector] ?? fail('E$Sect');
  }

  /** Where the node really is. Checked at each use, since moving a link changes where it leads. */
  realPath(node: HostNode): string {
    const real = fs.realpathSync.native(this.pathOf(node));
    return isInside(this.folder, real) ? real : fail('E$FNA');
  }

  /** The node's own directory entry on the host, which may be a link. */
  entryPath({ parent, name }: HostNode): string {
    return join(this.realPath(parent ?? fail('E$FNA')), name);
  }

  /** An exact match wins over one in another letter case. */
  find(directory: HostNode, name: string): HostNode | undefined {
    const { children } = this.listed(directory);
    const folded = foldCase(name);
    const inAnyCase = () => [...children.values()].find((child) => foldCase(child.name) === folded);
    return children.get(name) ?? inAnyCase();
  }

  /** The node of a folder inside the tree, whatever names lead to it. */
  folderAt(path: string): HostNode {
    const names = relative(this.folder, path).split(sep).filter(Boolean);
    return names.reduce(
      (parent, name) => this.listed(parent).children.get(name) ?? this.newNode(name, parent),
      this.root,
    );
  }

  /** Brings the directory's entries up to date. */
  listed(directory: HostNode): HostNode {
    const path = this.realPath(directory);
    const changedAt = fs.statSync(path, { bigint: true }).mtimeNs;
    if (changedAt === directory.listedAt) return directory;
    const entries = fs.readdirSync(path, { withFileTypes: true });
    const names = new Set(
      entries
        .filter((each) => this.isVisible(path, each))
        .map(nameOf)
        .sort(),
    );
    for (const child of directory.children.values()) if (!names.has(child.name)) this.unlist(child);
    for (const name of names) {
      if (!directory.children.has(name)) this.list(directory, this.newNode(name));
    }
    directory.listedAt = changedAt;
    return directory;
  }

  /** Runs a change of the guest's to a directory, and spares listing it again. */
  change(directory: HostNode, work: (path: string) => void): void {
    const path = this.realPath(this.listed(directory));
    work(path);
    directory.listedAt = fs.statSync(path, { bigint: true }).mtimeNs;
  }

  newNode(name: string, parent?: HostNode): HostNode {
    const node = new HostNode(rootSector + this.nodes.length, name, parent);
    this.nodes.push(node);
    return node;
  }

  /** Puts a node in a slot of `directory`, by default the first free one. */
  list(directory: HostNode, node: HostNode, wanted?: number): void {
    const { slots, children } = directory;
    node.slot = wanted ?? (slots.length > children.size ? slots.indexOf(undefined) : slots.length);
    node.parent = directory;
    slots[node.slot] = node;
    children.set(node.name, node);
  }

  unlist({ parent, slot, name }: HostNode): void {
    if (!parent?.children.delete(name)) return;
    parent.slots[slot] = undefined;
  }

  private pathOf({ parent, name }: HostNode): string {
    return parent ? join(this.pathOf(parent), name) : this.folder;
  }

  /** Files and folders with OS-9 names, and links to such inside the tree. */
  private isVisible(folder: string, entry: fs.Dirent): boolean {
    if (nameFault(entry.name, false)) return false;
    if (!entry.isSymbolicLink()) return entry.isFile() || entry.isDirectory();
    try {
      const real = fs.realpathSync.native(join(folder, entry.name));
      const target = fs.statSync(real);
      return isInside(this.folder, real) && (target.isFile() || target.isDirectory());
    } catch (error) {
      if (hostErrorCode(error) === undefined) throw error;
      return false;
    }
  }
}

const nameOf = ({ name }: fs.Dirent) => name;
