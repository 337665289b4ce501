import { createHash } from 'node:crypto';
import { nameFault } from '../rbf/names.js';

/** How editors and rsync name a file that they are about to rename or delete. */
const temporaryPattern = /^[.#]|~$|\.tmp\b|___jb_\w+___$/;
const keptLength = 19;
const digestLength = 8;
/** Stands for a slash, which only a damaged directory has in a name. */
const divisionSlash = '\u2215';

/**
 * Host names and RBF names. A temporary name that RBF cannot hold, such as `notes~`, is stored
 * under a stand-in, so that saving works; any other such name is refused.
 */
export class Names {
  private readonly standsFor = new Map<string, string>();

  constructor(private readonly is6809: boolean) {}

  /** The stand-in for a host name, if it needs and may have one. */
  standInFor(name: string): string | undefined {
    if (!nameFault(name, this.is6809) || !temporaryPattern.test(name)) return undefined;
    const digest = createHash('sha256').update(name).digest('hex').slice(0, digestLength);
    return `${name.replace(/[^\w.]/g, '_').slice(0, keptLength)}$${digest}`;
  }

  /** The name under which to store a new file. */
  forNewFile(name: string): string {
    const standIn = this.standInFor(name);
    if (standIn) this.standsFor.set(standIn, name);
    return standIn ?? name;
  }

  get hasStandIns(): boolean {
    return this.standsFor.size > 0;
  }

  isStandIn(stored: string): boolean {
    return this.standsFor.has(stored);
  }

  stored(name: string): string {
    return name.replaceAll(divisionSlash, '/');
  }

  shown(stored: string): string {
    return this.standsFor.get(stored) ?? stored.replaceAll('/', divisionSlash);
  }
}
