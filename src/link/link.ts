import { systemSymbols } from '../module/definitions/system-symbols.js';
import { moduleAttributes } from '../module/header.js';
import type { RelocatableObject } from '../module/object.js';
import { checkModuleName } from '../module/rename.js';
import { type Diagnostic, hasErrors } from '../os9/diagnostic.js';
import { type Address, collectGlobals } from './globals.js';
import { linkMap, type MapOptions } from './map.js';
import {
  codeOffset,
  dataBias,
  type ModuleKind,
  moduleShape,
  nameOffset,
  writeModule,
} from './module-writer.js';
import { place, type Placement } from './placement.js';
import { type Image, Relocator } from './relocate.js';
import { type Library, selectObjects } from './select.js';

export interface LinkOptions {
  /** The root psect's name by default. */
  name?: string;
  owner?: { group: number; user: number };
  edition?: number;
  revision?: number;
  permissions?: number;
  /** In bytes, on top of what the psects ask for. */
  extraStack?: number;
  /** The module stays in memory when nothing links to it. */
  sticky?: boolean;
  /** Gives a system module, file manager or driver a program's header and initialised data. */
  asProgram?: boolean;
  /** The boundary on which each psect's code and data start. */
  alignment?: number;
  /** Makes bare code for this address, as for a ROM, instead of a module. */
  rawOrigin?: number;
  map?: MapOptions;
}

export interface Linked {
  /** Absent when there were errors. */
  module?: Uint8Array;
  name: string;
  map: string;
  diagnostics: Diagnostic[];
}

const largestDataArea = 0x7fffffff;

/** Links objects, and what they need from the libraries, into one module. */
export function link(
  objects: readonly RelocatableObject[],
  libraries: readonly Library[] = [],
  options: LinkOptions = {},
): Linked {
  const isRaw = options.rawOrigin !== undefined;
  const diagnostics = isRaw ? [] : checkRoots(objects);
  const root = objects.find(({ typeLanguage }) => typeLanguage !== 0) ?? objects.at(0);
  const name = options.name ?? root?.name ?? '';
  if (!root || hasErrors(diagnostics)) return { name, map: '', diagnostics };
  if (!isRaw) checkModuleName(name);
  const { asProgram, alignment = 2 } = options;
  const kind = {
    name,
    type: root.typeLanguage >> 8,
    language: root.typeLanguage & 0xff,
    asProgram,
  };
  const placement = place(
    selectObjects(objects, libraries),
    isRaw ? 0 : codeOffset(kind),
    alignment,
  );
  const globals = collectGlobals(placement, diagnostics);
  const hasData = !isRaw && ['program', 'trap'].includes(moduleShape(kind));
  checkData(placement, isRaw || hasData, diagnostics);
  const build = (moduleSize: number, findings: Diagnostic[]) => {
    const symbols = new Map<string, Address>([
      ...[...systemSymbols()].map(([symbol, value]) => [symbol, { value }] as const),
      ...linkerSymbols(kind, placement, moduleSize),
      ...globals,
    ]);
    const scope = { symbols, dataBias: hasData ? dataBias : 0, origin: options.rawOrigin ?? 0 };
    const image = new Relocator(placement, scope, findings).run();
    return isRaw ? image.code : toModule(kind, root, placement, image, options);
  };
  // `etext` is the module's size, which only a first attempt can tell.
  const module = build(build(0, []).length, diagnostics);
  const map = linkMap(placement, globals, options.map);
  return { module: hasErrors(diagnostics) ? undefined : module, name, map, diagnostics };
}

function checkRoots(objects: readonly RelocatableObject[]): Diagnostic[] {
  const [root, ...others] = objects.filter(({ typeLanguage }) => typeLanguage !== 0);
  if (!root) {
    const message = 'no psect gives the module a type; give one, as in (Prgrm<<8)+Objct';
    return [{ severity: 'error', message, file: objects.at(0)?.file }];
  }
  return others.map(({ name, file }) => {
    const message = `psect ${name} gives a module type, as ${root.name} of ${root.file} does; only one may`;
    return { severity: 'error', message, file };
  });
}

function checkData(placement: Placement, mayInitialise: boolean, diagnostics: Diagnostic[]): void {
  if (placement.extents.remoteStorage.end > largestDataArea) {
    diagnostics.push({ severity: 'error', message: 'the variables take more than 2 GiB' });
  }
  for (const { object } of mayInitialise ? [] : placement.placed) {
    if (object.data.length + object.remoteData.length === 0) continue;
    const cause = `psect ${object.name} has initialised variables`;
    const message = `${cause}, which OS-9 sets up for programs and trap handlers only; use ds`;
    diagnostics.push({ severity: 'error', message, file: object.file });
  }
}

function linkerSymbols(kind: ModuleKind, { extents }: Placement, moduleSize: number) {
  const inModule = (value: number): Address => ({ section: 'code', value });
  const inData = (value: number): Address => ({ section: 'storage', value });
  const symbols = {
    btext: inModule(0),
    bname: inModule(nameOffset(kind, extents.code.end - extents.code.start)),
    etext: inModule(moduleSize),
    end: inData(extents.remoteStorage.end),
  };
  return Object.entries(symbols).flatMap(([name, address]) => [
    [name, address] as const,
    [`_${name}`, address] as const,
  ]);
}

function toModule(
  kind: ModuleKind,
  root: RelocatableObject,
  { placed, extents }: Placement,
  { code, data, codePointers, dataPointers }: Image,
  options: LinkOptions,
): Uint8Array {
  const rootStart = placed.find(({ object }) => object === root)?.starts.code ?? 0;
  return writeModule({
    ...kind,
    attributes: (root.attributesRevision >> 8) | (options.sticky ? moduleAttributes.Ghost : 0),
    revision: options.revision ?? root.attributesRevision & 0xff,
    edition: options.edition ?? root.edition,
    owner: options.owner,
    permissions: options.permissions,
    code,
    entryOffset: rootStart + root.entry,
    exceptionOffset: root.trapEntry === undefined ? 0 : rootStart + root.trapEntry,
    dataSize: extents.remoteStorage.end,
    stackSize: placed.reduce((sum, { object }) => sum + object.stackSize, options.extraStack ?? 0),
    initialData: { offset: extents.data.start, bytes: data },
    codePointers,
    dataPointers,
  });
}
