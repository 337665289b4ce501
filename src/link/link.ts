import { systemSymbols } from '../module/definitions/system-symbols.js';
import type { Reference, RelocatableObject } from '../module/object.js';
import { checkModuleName } from '../module/rename.js';
import { type Diagnostic, hasErrors } from '../os9/diagnostic.js';
import { type Address, collectGlobals } from './globals.js';
import { headerFields, type HeaderOptions, typeLanguageOf } from './header-fields.js';
import { withJumpTable } from './jump-table.js';
import type { Library } from './library.js';
import { linkMap, type MapOptions } from './map.js';
import { largestArea } from './module-writer.js';
import { moduleFormat, type OutputFormat, rawFormat } from './output-formats.js';
import { place, type Placement } from './placement.js';
import { Relocator } from './relocate.js';
import { selectObjects } from './select.js';
import { debugSymbols, writeSymbolModule } from './symbol-module.js';

export interface LinkOptions extends HeaderOptions {
  /** The root psect's name by default. */
  name?: string;
  /** Gives a system module, file manager or driver a program's header and initialised data. */
  asProgram?: boolean;
  /** The boundary on which each psect's code and data start. */
  alignment?: number;
  /** Makes bare code for this address, as for a ROM, instead of a module. */
  rawOrigin?: number;
  /** Sends calls and `lea`s that are out of reach through a table in the data area. */
  jumpTable?: boolean;
  /** Also makes the symbol module that OS-9's debuggers read. */
  debugSymbols?: boolean;
  map?: MapOptions;
}

export interface Linked {
  /** Absent when there were errors. */
  module?: Uint8Array;
  /** NAME.stb, if it was asked for. */
  symbolModule?: Uint8Array;
  name: string;
  map: string;
  diagnostics: Diagnostic[];
}

/** Links objects, and what they need from the libraries, into one module. */
export function link(
  objects: readonly RelocatableObject[],
  libraries: readonly Library[] = [],
  options: LinkOptions = {},
): Linked {
  const { rawOrigin, asProgram } = options;
  const diagnostics = rawOrigin === undefined ? checkRoots(objects) : [];
  const root = objects.find(({ typeLanguage }) => typeLanguage !== 0) ?? objects.at(0);
  const name = options.name ?? root?.name ?? '';
  if (!root || hasErrors(diagnostics)) return { name, map: '', diagnostics };
  if (rawOrigin === undefined) checkModuleName(name);
  const selected = selectObjects(objects, libraries);
  const format =
    rawOrigin === undefined
      ? moduleFormat({ name, asProgram, ...typeLanguageOf(root, selected) })
      : rawFormat(rawOrigin);
  const placement = placeFor(format, selected, options);
  if (placement.extents.remoteStorage.end > largestArea) {
    const message = 'the variables take more than 2 GiB';
    return { name, map: '', diagnostics: [{ severity: 'error', message }] };
  }
  const globals = collectGlobals(placement, diagnostics);
  diagnostics.push(...checkData(placement, format));
  const header = headerFields(root, placement, globals, options);
  const build = (length: number, findings: Diagnostic[]) => {
    const symbols = new Map<string, Address>([
      ...[...systemSymbols()].map(([symbol, value]) => [symbol, { value }] as const),
      ...Object.entries(format.symbols(placement, length)),
      ...globals,
    ]);
    return format.write(new Relocator(placement, format, symbols, findings).run(), header);
  };
  // `etext` is the module's size, which only a first attempt can tell.
  const needsSize = selected.some(({ references }) => references.some(isEndOfText));
  const module = build(needsSize ? build(0, []).length : 0, diagnostics);
  const map = linkMap(placement, globals, options.map);
  if (hasErrors(diagnostics)) return { name, map, diagnostics };
  const symbolModule =
    options.debugSymbols && rawOrigin === undefined
      ? writeSymbolModule(name, module, debugSymbols(placement, format, globals, module.length))
      : undefined;
  return { module, symbolModule, name, map, diagnostics };
}

const isEndOfText = ({ target }: Reference) => /^_?etext$/.test(target.symbol ?? '');

function placeFor(format: OutputFormat, objects: RelocatableObject[], options: LinkOptions) {
  const { alignment = 2, jumpTable } = options;
  const direct = place(objects, format.codeStart, alignment);
  if (!jumpTable || !format.holdsInitialData) return direct;
  return place(withJumpTable(direct, collectGlobals(direct, [])), format.codeStart, alignment);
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

function checkData({ placed }: Placement, format: OutputFormat): Diagnostic[] {
  if (format.holdsInitialData) return [];
  return placed
    .filter(({ object }) => object.data.length + object.remoteData.length > 0)
    .map(({ object: { name, file } }) => {
      const cause = 'which OS-9 sets up for programs and trap handlers only';
      const message = `psect ${name} has initialised variables, ${cause}; use ds`;
      return { severity: 'error', message, file };
    });
}
