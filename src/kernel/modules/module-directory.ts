import { moduleDirectory } from '../../module/definitions/kernel.js';
import {
  hasGoodParity,
  moduleAttributes,
  moduleHeader,
  moduleName,
  type ModuleHeader,
} from '../../module/header.js';
import { foldCase } from '../../os9/text.js';
import { fail } from '../call.js';
import { GuestRecord } from '../guest-record.js';
import type { Kernel } from '../kernel.js';
import { groupOf } from '../process.js';

const mostModules = 1024;

const entrySize = moduleDirectory.MD$ESize;

const mostLinks = 0xffff;

export const modulePermissions = { read: 1, execute: 4 } as const;
const permissionShifts = { owner: 0, group: 4, world: 8 } as const;

/** Modules that were loaded together, and leave memory together. */
export interface ModuleGroup {
  address: number;
  size: number;
  /** Part of the boot, and so never freed. */
  permanent: boolean;
  /** Also those that a higher revision has put out of the directory, and that may still be in use. */
  members: LoadedModule[];
}

export interface LoadedModule extends Omit<ModuleHeader, 'group' | 'user'> {
  name: string;
  address: number;
  /** The group in the upper word, the user in the lower. */
  owner: number;
  /** A view of guest memory. */
  bytes: Uint8Array;
  group: ModuleGroup;
  links: number;
  /** How often the system itself has linked it, as for an attached device. */
  held: number;
}

/** Whether `user` may read or execute a module. */
export function permits(module: LoadedModule, user: number, access: number): boolean {
  if (groupOf(user) === 0) return true;
  const sameGroup = groupOf(user) === groupOf(module.owner);
  const role = user === module.owner ? 'owner' : sameGroup ? 'group' : 'world';
  return ((module.permissions >> permissionShifts[role]) & access) === access;
}

function isUnused({ permanent, members }: ModuleGroup): boolean {
  return !permanent && members.every(({ links }) => links === 0);
}

/** The modules in memory, with a copy of the directory where D_ModDir points. */
export class ModuleDirectory {
  readonly address: number;
  readonly size = mostModules * entrySize;
  /** In the order of the directory, with its holes. */
  private readonly slots: (LoadedModule | undefined)[] = [];

  constructor(private readonly kernel: Pick<Kernel, 'allocator' | 'globals' | 'memory'>) {
    this.address = kernel.allocator.allocate(this.size);
    kernel.allocator.reclaim = () => this.dropUnusedGroup();
    kernel.globals.setLongs({ D_ModDir: [this.address, this.address + this.size] });
  }

  private all(): LoadedModule[] {
    return this.slots.filter((module) => module !== undefined);
  }

  /** A type or a language of 0 matches any. */
  find(name: string, type = 0, language = 0): LoadedModule | undefined {
    const folded = foldCase(name);
    return this.slots.find(
      (module) =>
        module?.name.length === name.length &&
        foldCase(module.name) === folded &&
        (type === 0 || module.type === type) &&
        (language === 0 || module.language === language),
    );
  }

  at(address: number): LoadedModule | undefined {
    return this.slots.find((module) => module?.address === address);
  }

  /** Finds a module for the system's own use. Fails with E$MNF. */
  link(name: string, type = 0): LoadedModule {
    const module = this.use(this.find(name, type) ?? fail('E$MNF'));
    module.held++;
    return module;
  }

  /** Counts one more user of a module, if `user` may have it. */
  use(module: LoadedModule, user = 0, access: number = modulePermissions.read): LoadedModule {
    if (!hasGoodParity(module.bytes)) fail('E$BMHP');
    if (!permits(module, user, access)) fail('E$Permit');
    if (module.links > 0 && !(module.attributes & moduleAttributes.ReEnt)) fail('E$ModBsy');
    module.links = Math.min(module.links + 1, mostLinks);
    this.publish(module);
    return module;
  }

  /** Ends a `link`. */
  unlink(module: LoadedModule): void {
    module.held--;
    this.release(module);
  }

  /** Ends a `use`. A sticky module stays at a count of 0, and leaves the next time. */
  release(module: LoadedModule): void {
    const stays = module.links === 1 && module.attributes & moduleAttributes.Ghost;
    module.links = Math.max(module.links - 1, module.held > 0 ? 1 : 0);
    this.publish(module);
    if (!stays) this.dropIfUnused(module.group);
  }

  /**
   * Enters the sound module at `address`, and gives the one that then has its name: of two with
   * one name and type, the higher revision wins, and else the first.
   */
  enter(address: number, group: ModuleGroup): LoadedModule {
    const module = this.describe(address, group);
    const rival = this.find(module.name, module.type, module.language);
    if (rival && rival.revision >= module.revision) return rival;
    const hole = this.slots.indexOf(rival);
    const slot = hole < 0 ? this.slots.length : hole;
    if (slot === mostModules) fail('E$DirFul');
    this.slots[slot] = module;
    group.members.push(module);
    this.publish(module);
    if (rival && rival.group.members.every((member) => !this.slots.includes(member))) {
      this.dropIfUnused(rival.group);
    }
    return module;
  }

  /** Enters a module that is a group by itself and is never freed. */
  enterPermanent(address: number): LoadedModule {
    return this.enter(address, { address, size: 0, permanent: true, members: [] });
  }

  /** Removes and frees a group, unless one of its modules is in use. */
  dropIfUnused(group: ModuleGroup): void {
    if (!isUnused(group)) return;
    for (const module of group.members.splice(0).filter((member) => this.slots.includes(member))) {
      this.kernel.memory.clear(this.entryAddress(module), entrySize);
      this.slots[this.slots.indexOf(module)] = undefined;
    }
    this.kernel.allocator.release(group.address, group.size);
    group.size = 0;
  }

  entryAddress(module: LoadedModule): number {
    return this.address + this.slots.indexOf(module) * entrySize;
  }

  private describe(address: number, group: ModuleGroup): LoadedModule {
    const { memory } = this.kernel;
    const header = moduleHeader.read(memory.view(address, moduleHeader.size));
    const bytes = memory.view(address, header.size);
    const owner = ((header.group << 16) | header.user) >>> 0;
    return { ...header, name: moduleName(bytes), address, owner, bytes, group, links: 0, held: 0 };
  }

  private dropUnusedGroup(): boolean {
    const unused = this.all().find(({ group }) => isUnused(group));
    if (unused) this.dropIfUnused(unused.group);
    return unused !== undefined;
  }

  private publish(module: LoadedModule): void {
    if (!this.slots.includes(module)) return;
    const { address, group, links, parity } = module;
    new GuestRecord(this.kernel.memory, this.entryAddress(module), moduleDirectory)
      .setLongs({ MD$MPtr: address, MD$Group: group.address, MD$Static: group.size })
      .setWords({ MD$Link: links, MD$MChk: parity });
  }
}
