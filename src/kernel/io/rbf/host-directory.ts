import fs from 'node:fs';
import { join } from 'node:path';
import { decodeEntries, encodeEntry, entryLayout } from '../../../rbf/directory.js';
import { isDotName, nameFault } from '../../../rbf/names.js';
import { fail } from '../../call.js';
import type { FileData } from './file-system.js';
import { onHost } from './host-file.js';
import type { HostNode, HostTree } from './host-tree.js';

/** `..` and `.` come first. */
const dotCount = 2;

export function entryPosition({ slot }: Pick<HostNode, 'slot'>): number {
  return (dotCount + slot) * entryLayout.size;
}

/** A host folder as 32-byte entries. Writing one renames or moves the file that it names. */
export class HostDirectory implements FileData {
  constructor(
    private readonly tree: HostTree,
    private readonly node: HostNode,
  ) {
    tree.listed(node);
  }

  get size(): number {
    return (dotCount + this.node.slots.length) * entryLayout.size;
  }

  read(position: number, count: number): Uint8Array {
    const end = Math.min(position + count, this.size);
    const first = Math.floor(position / entryLayout.size);
    const entries: Uint8Array[] = [];
    for (let index = first; index * entryLayout.size < end; index++) {
      entries.push(this.entry(index));
    }
    const start = first * entryLayout.size;
    return Buffer.concat(entries).subarray(position - start, Math.max(end - start, 0));
  }

  write(position: number, bytes: Uint8Array): void {
    const index = Math.floor(position / entryLayout.size);
    const offset = position % entryLayout.size;
    if (offset + bytes.length > entryLayout.size || position > this.size) fail('E$Write');
    const image = this.entry(index);
    image.set(bytes, offset);
    const [{ name, sector }] = decodeEntries(image);
    const holder = this.node.slots[index - dotCount];
    // A move has already cleared the old entry and set the parent, which the guest does next.
    if (index < dotCount ? isDotName(name) : name === '' && !holder) return;
    const file = index < dotCount || name === '' ? fail('E$Write') : this.tree.at(sector);
    if (!holder || holder === file) onHost(() => this.move(file, name, index - dotCount));
    else if (name === holder.name) onHost(() => this.exchange(holder, file));
    else fail('E$Write');
  }

  resize(): void {
    fail('E$Write');
  }

  private entry(index: number): Uint8Array {
    const { node } = this;
    if (index === 0) return encodeEntry('..', (node.parent ?? node).sector);
    if (index === 1) return encodeEntry('.', node.sector);
    const child = node.slots[index - dotCount];
    return child ? encodeEntry(child.name, child.sector) : entryLayout.encode({});
  }

  /** `mv` makes an empty file under the new name, swaps the two, and deletes the old name. */
  private exchange(empty: HostNode, file: HostNode): void {
    const { tree } = this;
    const [from, to] = [this.pathToMove(file), tree.entryPath(empty)];
    const status = fs.lstatSync(to);
    if (!status.isFile() || status.size > 0) fail('E$Write');
    fs.unlinkSync(to);
    fs.renameSync(from, to);
    fs.closeSync(fs.openSync(from, 'wx'));
    const { parent = this.node, name, slot } = file;
    const place = empty.slot;
    for (const each of [file, empty]) tree.unlist(each);
    [file.name, empty.name] = [empty.name, name];
    tree.list(this.node, file, place);
    tree.list(parent, empty, slot);
  }

  /** Refuses a file that was deleted, whose name may be another's by now, and one that holds this. */
  private pathToMove(file: HostNode): string {
    if (file.parent?.children.get(file.name) !== file) fail('E$Write');
    for (let above: HostNode | undefined = this.node; above; above = above.parent) {
      if (above === file) fail('E$BPNam');
    }
    return this.tree.entryPath(file);
  }

  private move(file: HostNode, name: string, slot: number): void {
    const { tree, node } = this;
    if (nameFault(name, false)) fail('E$BPNam');
    if (name === file.name && file.parent === node && file.slot === slot) return;
    const from = this.pathToMove(file);
    tree.change(node, (folder) => {
      const inTheWay = fs.lstatSync(join(folder, name), { throwIfNoEntry: false });
      if ((tree.find(node, name) ?? file) !== file) fail('E$CEF');
      if (inTheWay && inTheWay.ino !== fs.lstatSync(from).ino) fail('E$CEF');
      fs.renameSync(from, join(folder, name));
    });
    tree.unlist(file);
    file.name = name;
    tree.list(node, file, slot);
  }
}
