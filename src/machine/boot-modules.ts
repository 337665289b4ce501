import { guestModule } from '../guest/modules.js';
import { readDescriptor, type Descriptor } from '../module/descriptor.js';
import { moduleHeader, moduleName, moduleTypes } from '../module/header.js';
import { readInit, type Init } from '../module/init.js';
import { renameModule } from '../module/rename.js';
import { deviceOf } from '../os9/device-name.js';
import { foldCase } from '../os9/text.js';

/** A difference between the user's boot and the one that ran. */
export interface Change {
  module: string;
  action: 'replaced' | 'dropped' | 'added' | 'edited';
  /** Such as "console driver". */
  reason: string;
}

interface Entry {
  name: string;
  folded: string;
  revision: number;
  bytes: Uint8Array;
  descriptor?: Descriptor;
  init?: Init;
}

/** The modules that will be loaded, and a record of each change made to them. */
export class BootModules {
  readonly changes: Change[] = [];
  private entries: Entry[];

  constructor(modules: Uint8Array[]) {
    this.entries = modules.map(toEntry);
  }

  get all(): Uint8Array[] {
    return this.entries.map(({ bytes }) => bytes);
  }

  get init(): Init | undefined {
    return this.winner('init')?.init;
  }

  get descriptors(): Descriptor[] {
    return this.entries.flatMap((entry) =>
      entry.descriptor && entry === this.winner(entry.name) ? [entry.descriptor] : [],
    );
  }

  find(name: string): Uint8Array | undefined {
    return this.winner(name)?.bytes;
  }

  /** The descriptor of a path such as `/dd/SYS`. */
  descriptorOf(path: string): Descriptor | undefined {
    return this.winner(deviceOf(path))?.descriptor;
  }

  /** Puts a module in the place of those of its name, or else at the end. */
  put(module: Uint8Array, reason: string, action?: Change['action']): void {
    const entry = toEntry(module);
    const old = this.named(entry.name);
    const place = old.length > 0 ? this.entries.indexOf(old[0]) : this.entries.length;
    this.entries = this.entries.filter((other) => !old.includes(other)).toSpliced(place, 0, entry);
    action ??= old.length > 0 ? 'replaced' : 'added';
    this.changes.push({ module: entry.name, action, reason });
  }

  /** Puts in one of our own modules under `name`, unless it is there already. */
  putBuiltin(builtin: string, name: string, reason: string): void {
    const ours = guestModule(builtin);
    const module = name === builtin ? ours : renameModule(ours, name);
    const present = this.find(name);
    if (!present || Buffer.compare(present, module) !== 0) this.put(module, reason);
  }

  drop(name: string, reason: string): void {
    const old = this.named(name);
    if (old.length > 0) this.changes.push({ module: old[0].name, action: 'dropped', reason });
    this.entries = this.entries.filter((entry) => !old.includes(entry));
  }

  /** The one that a kernel would keep: the first of the highest revision. */
  private winner(name: string): Entry | undefined {
    return this.named(name)
      .sort((one, other) => other.revision - one.revision)
      .at(0);
  }

  private named(name: string): Entry[] {
    const folded = foldCase(name);
    return this.entries.filter((entry) => entry.folded === folded);
  }
}

function toEntry(bytes: Uint8Array): Entry {
  const { type, revision } = moduleHeader.read(bytes);
  const name = moduleName(bytes);
  const folded = foldCase(name);
  const descriptor = type === moduleTypes.Devic ? readDescriptor(bytes) : undefined;
  const init = folded === 'init' ? readInit(bytes) : undefined;
  return { name, folded, revision, bytes, descriptor, init };
}
