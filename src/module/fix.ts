// Repairing and editing the modules of a file, a boot or a ROM.
import { blaming, FaultError, Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import { hex, sameName } from '../os9/text.js';
import type { FieldValue } from './field-values.js';
import { fieldsOf, isSameField, setFields } from './fields.js';
import type { CommonHeader } from './generations.js';
import { moduleTypes, programHeader } from './header.js';
import { checkModuleName, renameModule } from './rename.js';
import { describeFault, isPadding, type Module, scanModules } from './scan.js';
import { sealModule } from './seal.js';

type HeaderEdit = 'group' | 'user' | 'permissions' | 'attributes' | 'revision' | 'edition';

export interface Edits extends Partial<Pick<CommonHeader, HeaderEdit>> {
  /** Only the modules of this name. */
  only?: string;
  name?: string;
  stackSize?: number;
  /** Fields of init or of a descriptor. */
  fields?: Record<string, FieldValue>;
}

export interface Fix {
  /** As it was found. */
  module: Module;
  /** As it is now. */
  bytes: Uint8Array;
}

/**
 * A copy of `bytes` with the edits made and every parity and CRC made good. Throws, rather than
 * seal a module whose end is in doubt. `place` names the input in errors.
 */
export function fixModules(
  bytes: Uint8Array,
  edits: Edits = {},
  place = 'the input',
): { bytes: Uint8Array; fixes: Fix[] } {
  const modules = scanModules(bytes, place);
  const chosen = chooseTargets(modulesNamed(modules, edits.only), edits, place);
  const fixes = chosen.map((module) => {
    refuseIfUnsound(module, place);
    return { module, bytes: blaming(place, () => edited(module, edits)) };
  });
  return { bytes: splice(bytes, modules, fixes, place), fixes };
}

/** All of `modules` if no name is given. */
export function modulesNamed(modules: Module[], name?: string): Module[] {
  return modules.filter((module) => name === undefined || sameName(module.name, name));
}

/** Edits that make sense for one module only must leave no doubt which. */
function chooseTargets(modules: Module[], edits: Edits, place: string): Module[] {
  const names = Object.keys(edits.fields ?? {});
  const isSingular = [edits.name, edits.stackSize, edits.edition, names.at(0)].some(
    (edit) => edit !== undefined,
  );
  if (!isSingular || modules.length <= 1 || edits.only !== undefined) return modules;
  const fitting = modules.filter((module) => names.length > 0 && hasFields(module, names));
  if (fitting.length === 1) return fitting;
  refuseUnknownFields(modules, names, place);
  const choices = (fitting.length > 0 ? fitting : modules).map(({ name }) => name);
  const some = choices.length > 8 ? [...choices.slice(0, 8), '...'] : choices;
  throw new Os9Error(`${place}: say which module to change, with -l=NAME: ${some.join(', ')}`);
}

function fieldNamesOf({ generation, extent, bytes }: Module): string[] {
  const fields = generation.name === '68K' && extent === 'whole' ? fieldsOf(bytes) : [];
  return fields.map(({ name }) => name);
}

function hasFields(module: Module, names: string[]): boolean {
  const known = fieldNamesOf(module);
  return names.every((name) => known.some((field) => isSameField(field, name)));
}

function refuseUnknownFields(modules: Module[], names: string[], place: string): void {
  const unknown = names.find((name) => !modules.some((module) => hasFields(module, [name])));
  if (unknown === undefined) return;
  const cure = didYouMean(unknown, modules.flatMap(fieldNamesOf)) || '; ident shows their names';
  throw new Os9Error(`${place}: no init or descriptor has a field "${unknown}"${cure}`);
}

function refuseIfUnsound(module: Module, place: string): void {
  if (module.extent === 'whole') return;
  const which = `module ${module.name}`.trim();
  const fault = `${which} at $${hex(module.offset)}: ${describeFault(module)}`;
  throw new FaultError(`${place}: ${fault}; nothing was changed, so take a good copy of it`);
}

function edited(module: Module, edits: Edits): Uint8Array {
  const { name, stackSize, fields = {}, ...header } = edits;
  refuseIfUnfit(module, edits);
  let bytes: Uint8Array = Uint8Array.from(module.bytes);
  module.generation.write(bytes, header);
  if (stackSize !== undefined) programHeader.write(bytes, { stackSize });
  if (name !== undefined) bytes = renameModule(bytes, name);
  if (Object.keys(fields).length > 0) bytes = setFields(bytes, fields);
  return sealModule(bytes, module.generation);
}

function refuseIfUnfit({ name, generation, header, bytes }: Module, edits: Edits): void {
  const refuse = (cause: string) => new Os9Error(`${name}: ${cause}`);
  const { group, user, permissions, attributes = 0, revision = 0, edition = 0 } = edits;
  const isDeep =
    (edits.name ?? edits.stackSize ?? Object.keys(edits.fields ?? {}).at(0)) !== undefined;
  if (edits.name !== undefined) checkModuleName(edits.name);
  if (isDeep && generation.name !== '68K') {
    throw refuse('the name, stack size and fields can be changed in 68K modules only');
  }
  const isProgram = header.type === moduleTypes.Prgrm && bytes.length > programHeader.size;
  if (edits.stackSize !== undefined && !isProgram) throw refuse('only a program has a stack size');
  if (generation.name !== '6809') return;
  if ((group ?? user ?? permissions) !== undefined) {
    throw refuse('a 6809 module has no owner and no permissions');
  }
  if (edits.edition !== undefined && header.type === moduleTypes.Devic) {
    throw refuse('a 6809 descriptor has no edition');
  }
  if (attributes & 0x0f || revision > 0x0f || edition > 0xff) {
    throw refuse('a 6809 module has attributes $10 to $F0, revisions to $F and editions to 255');
  }
}

/** A module may grow where nothing else has to move, or where all that moves is modules. */
function splice(input: Uint8Array, modules: Module[], fixes: Fix[], place: string): Uint8Array {
  const isOnlyModules = modules.reduce((sum, { bytes }) => sum + bytes.length, 0) === input.length;
  const pieces: Uint8Array[] = [];
  let position = 0;
  for (const { module, bytes } of fixes) {
    const growth = bytes.length - module.bytes.length;
    if (growth > 0 && !isOnlyModules && paddingAfter(module, input, modules) < growth) {
      const cure = 'choose a string no longer than the old one, or rebuild it with os9gen';
      throw new Os9Error(
        `${place}: ${module.name} has no room to grow by ${growth} bytes; ${cure}`,
      );
    }
    pieces.push(input.subarray(position, module.offset), bytes);
    position = module.offset + (isOnlyModules ? module.bytes : bytes).length;
  }
  return new Uint8Array(Buffer.concat([...pieces, input.subarray(position)]));
}

function paddingAfter(module: Module, input: Uint8Array, modules: Module[]): number {
  const next = modules.at(modules.indexOf(module) + 1);
  const gap = input.subarray(module.offset + module.bytes.length, next?.offset);
  return isPadding(gap) ? gap.length : 0;
}
