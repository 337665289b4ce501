import type { RelocatableObject } from '../module/object.js';
import type { Library } from './library.js';

/** The objects, followed by the library members that they need, in l68's order. */
export function selectObjects(
  objects: readonly RelocatableObject[],
  libraries: readonly Library[],
): RelocatableObject[] {
  const selection = new Selection();
  for (const object of objects) selection.take(object);
  // l68 stops after one round; going on only finds what it would report as unresolved.
  for (let before = -1; before < selection.objects.length;) {
    before = selection.objects.length;
    for (const { members, isIndexed } of libraries) {
      if (isIndexed) selection.searchByIndex(members);
      else selection.searchInOrder(members);
    }
  }
  return selection.objects;
}

class Selection {
  readonly objects: RelocatableObject[] = [];
  private readonly defined = new Set<string>();
  /** In the order of their first use. */
  private readonly wanted = new Set<string>();

  take(object: RelocatableObject): void {
    this.objects.push(object);
    for (const { name } of object.definitions) {
      this.defined.add(name);
      this.wanted.delete(name);
    }
    for (const name of this.needsOf(object)) this.wanted.add(name);
  }

  searchInOrder(members: readonly RelocatableObject[]): void {
    for (const member of members) {
      const definitions = member.definitions.filter(({ name }) => this.wanted.has(name));
      if (definitions.length === 0) continue;
      this.take(holdsOnlyConstants(member) ? { ...member, definitions } : member);
    }
  }

  /** Each wanted psect is followed by those that it needs from the same library, the last first. */
  searchByIndex(members: readonly RelocatableObject[]): void {
    const definers = new Map(
      members
        .toReversed()
        .flatMap((member) => member.definitions.map(({ name }) => [name, member] as const)),
    );
    const queued = new Set<RelocatableObject>();
    const stack: RelocatableObject[] = [];
    const queue = (name: string) => {
      const member = definers.get(name);
      if (!member || queued.has(member) || this.defined.has(name)) return;
      queued.add(member);
      stack.push(member);
    };
    for (const name of [...this.wanted]) {
      queue(name);
      for (let member = stack.pop(); member; member = stack.pop()) {
        this.searchInOrder([member]);
        this.needsOf(member).forEach(queue);
      }
    }
  }

  private needsOf({ references }: RelocatableObject): string[] {
    return references
      .flatMap(({ target }) => target.symbol ?? [])
      .filter((name) => !this.defined.has(name));
  }
}

/** A psect with nothing but constants, as in sys.l. It gives only the symbols that are wanted. */
function holdsOnlyConstants(object: RelocatableObject): boolean {
  const { code, data, remoteData, storageSize, remoteStorageSize } = object;
  return code.length + data.length + remoteData.length + storageSize + remoteStorageSize === 0;
}
