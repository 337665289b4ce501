// The ways to a module, for the manifest and the command line alike.
import { isElf } from '../link/elf/elf-file.js';
import { programFromElf } from '../link/elf/program.js';
import { dataModule, programFromRaw, type RawOptions } from '../link/wrap.js';
import { createDescriptor, createInit, type Fields } from '../module/create.js';
import type { DeviceClass } from '../module/descriptor.js';
import { Os9Error } from '../os9/error.js';
import { readLocation } from '../rbf/located-files.js';
import { buildModule, type BuiltModule, type ModuleRequest } from './build-module.js';

export type ModuleSettings = Omit<ModuleRequest, 'inputs'> & RawOptions;

type FieldsOrigin =
  { init: Fields; memory?: readonly Fields[] } | { descriptor: DeviceClass; fields?: Fields };

/** `sources` are assembler sources and ROFs, or one ELF file. */
export type Origin =
  { sources: readonly string[] } | { data: string } | { raw: string } | FieldsOrigin;

export function makeModule(origin: Origin, settings: ModuleSettings): BuiltModule {
  if ('sources' in origin) return fromSources(origin.sources, settings);
  if ('data' in origin) return whole(dataModule(readLocation(origin.data), settings), settings);
  if ('raw' in origin) {
    return whole(programFromRaw(readLocation(origin.raw), origin.raw, settings), settings);
  }
  return whole(fromFields(origin, settings), settings);
}

function fromSources(paths: readonly string[], settings: ModuleSettings): BuiltModule {
  const inC = paths.find((path) => path.endsWith('.c'));
  if (inC !== undefined) {
    throw new Os9Error(`${inC}: compile C with m68k-linux-gnu-gcc first, and give the ELF file`);
  }
  const inputs = paths.map((name) => ({ name, content: readLocation(name) }));
  const elf = inputs.find(({ content }) => isElf(content));
  if (!elf) return buildModule({ ...settings, inputs });
  if (inputs.length > 1) throw new Os9Error(`${elf.name}: an ELF file must be the only source`);
  return whole(programFromElf(elf.content, elf.name, settings), settings);
}

function fromFields(origin: FieldsOrigin, { name, owner, edition, revision }: ModuleSettings) {
  const header = {
    ...owner,
    ...(edition !== undefined && { edition }),
    ...(revision !== undefined && { revision }),
  };
  return 'init' in origin
    ? createInit({ ...header, ...origin.init }, origin.memory)
    : createDescriptor(name, origin.descriptor, { ...header, ...origin.fields });
}

/** A module that was made in one step has no listing, map or diagnostics. */
function whole(module: Uint8Array, { name }: ModuleSettings): BuiltModule {
  return { module, name, map: '', listing: '', diagnostics: [] };
}
