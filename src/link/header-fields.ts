import { moduleAttributes } from '../module/header.js';
import type { RelocatableObject } from '../module/object.js';
import { Os9Error } from '../os9/error.js';
import type { Address } from './globals.js';
import type { ModuleParts } from './module-writer.js';
import type { Placement } from './placement.js';

/** What the command line may set in the header. It wins over the sources. */
export interface HeaderOptions {
  owner?: { group: number; user: number };
  edition?: number;
  revision?: number;
  permissions?: number;
  /** In bytes, on top of what the psects ask for. */
  extraStack?: number;
  /** The module stays in memory when nothing links to it. */
  sticky?: boolean;
}

export function parseModuleOwner(text: string): { group: number; user: number } {
  const [group, user] = /^(\d+)\.(\d+)$/.exec(text)?.slice(1).map(Number) ?? [NaN, NaN];
  if (group <= 0xffff && user <= 0xffff) return { group, user };
  throw new Os9Error(`owner "${text}" is not GROUP.USER, each from 0 to 65535`);
}

/** The root psect's type and language, unless a global of the objects overrides them. */
export function typeLanguageOf(root: RelocatableObject, objects: readonly RelocatableObject[]) {
  const definitions = objects.flatMap((object) => object.definitions);
  const word = definitions.find(({ name }) => name === '_m_tylan')?.value ?? root.typeLanguage;
  return { type: (word >> 8) & 0xff, language: word & 0xff };
}

/** The root psect's fields, under the globals that l68 takes as overrides, under the options. */
export function headerFields(
  root: RelocatableObject,
  { placed }: Placement,
  globals: ReadonlyMap<string, Address>,
  options: HeaderOptions,
) {
  const override = (...names: string[]) =>
    names.map((name) => globals.get(name)?.value).find((value) => value !== undefined);
  const start = placed.find(({ object }) => object.typeLanguage !== 0)?.starts.code ?? 0;
  const attributesRevision = override('_m_attrev', '_sysattr') ?? root.attributesRevision;
  const owner = override('_m_grpusr') ?? 0;
  const stackSize = placed.reduce((sum, { object }) => sum + object.stackSize, 0);
  return {
    attributes: (attributesRevision >> 8) | (options.sticky ? moduleAttributes.Ghost : 0),
    revision: options.revision ?? attributesRevision & 0xff,
    edition: options.edition ?? override('_m_edit', '_sysedit') ?? root.edition,
    owner: options.owner ?? { group: owner >>> 16, user: owner & 0xffff },
    permissions: options.permissions ?? override('_m_access', '_sysperm'),
    usageOffset: override('_m_usage', '_syscmnt'),
    entryOffset: override('_m_exec') ?? start + root.entry,
    exceptionOffset:
      override('_m_excpt') ?? (root.trapEntry === undefined ? 0 : start + root.trapEntry),
    stackSize: (override('_m_stack') ?? stackSize) + (options.extraStack ?? 0),
  } satisfies Partial<ModuleParts>;
}
