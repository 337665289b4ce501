import type { RelocatableObject } from '../module/object.js';
import type { Library } from './library.js';

/** A psect with nothing but constants, as in sys.l. It gives only the symbols that are wanted. */
function holdsOnlyConstants(object: RelocatableObject): boolean {
  const { code, data, remoteData, storageSize, remoteStorageSize } = object;
  return code.length + data.length + remoteData.length + storageSize + remoteStorageSize === 0;
}

/** The objects, followed by the library members that they need, in l68's order. */
export function selectObjects(
  objects: readonly RelocatableObject[],
  libraries: readonly Library[],
): RelocatableObject[] {
  const selected: RelocatableObject[] = [];
  const [defined, wanted] = [new Set<string>(), new Set<string>()];
  const take = (object: RelocatableObject) => {
    selected.push(object);
    for (const { name } of object.definitions) {
      defined.add(name);
      wanted.delete(name);
    }
    for (const { target } of object.references) {
      if (target.symbol !== undefined && !defined.has(target.symbol)) wanted.add(target.symbol);
    }
  };
  const search = ({ members }: Library) => {
    const before = selected.length;
    for (const member of members) {
      const definitions = member.definitions.filter(({ name }) => wanted.has(name));
      if (definitions.length === 0) continue;
      take(holdsOnlyConstants(member) ? { ...member, definitions } : member);
    }
    return selected.length > before;
  };
  objects.forEach(take);
  // l68 stops after one round; going on only finds what it would report as unresolved.
  while (libraries.map(search).includes(true));
  return selected;
}
