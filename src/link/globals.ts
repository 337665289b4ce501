import type { RelocatableObject, Section } from '../module/object.js';
import type { Diagnostic } from '../os9/diagnostic.js';
import { isCommon, type Placement } from './placement.js';

/** An offset in the module (`code`) or in the data area, or a constant. */
export interface Address {
  section?: Section;
  value: number;
}

export interface GlobalSymbol extends Address {
  /** Absent for a common block. */
  owner?: RelocatableObject;
}

/** The final values of the symbols that the objects define. */
export function collectGlobals(
  { placed, commons }: Placement,
  diagnostics: Diagnostic[],
): Map<string, GlobalSymbol> {
  const globals = new Map<string, GlobalSymbol>();
  for (const { object: owner, starts } of placed) {
    for (const { name, kind, value } of owner.definitions.filter((each) => !isCommon(each))) {
      const section = kind in starts ? (kind as Section) : undefined;
      const symbol = { section, value: section ? starts[section] + value : value, owner };
      const first = globals.get(name);
      if (!first) globals.set(name, symbol);
      else if (section || first.section || first.value !== value) {
        const other = `psect ${first.owner?.name} of ${first.owner?.file}`;
        const message = `"${name}" of psect ${owner.name} is also defined in ${other}`;
        diagnostics.push({ severity: 'error', message, file: owner.file });
      }
    }
  }
  for (const { name, kind, value } of commons)
    globals.set(name, { section: kind as Section, value });
  return globals;
}
