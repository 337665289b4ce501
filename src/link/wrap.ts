// Modules around bytes that our assembler did not make.
import { moduleAttributes, moduleHeader, moduleLanguages, moduleTypes } from '../module/header.js';
import { checkModuleName } from '../module/rename.js';
import { Os9Error } from '../os9/error.js';
import { layout } from '../os9/layout.js';
import type { LinkOptions } from './link.js';
import { codeOffset, writeModule, type ModuleParts } from './module-writer.js';

export interface WrapOptions extends Pick<
  LinkOptions,
  'owner' | 'edition' | 'revision' | 'permissions' | 'extraStack' | 'sticky'
> {
  name: string;
}

export interface RawOptions extends WrapOptions {
  /** Where the program starts, from the first byte of the binary. */
  entry?: number;
  /** The size of the data area. */
  dataSize?: number;
}

/** What follows the common header. The last two fields are as Microware's mkdatmod has them. */
const dataModuleHeader = layout()
  .uint32('dataOffset') // M$Exec
  .uint32('size')
  .uint32('marker');
const sizeMarker = 0x4d6bd861;

const programKind = { type: moduleTypes.Prgrm, language: moduleLanguages.Objct };
const defaultStackSize = 8 * 1024;

/** A data module: F$Link gives the address of `content` in a1. */
export function dataModule(content: Uint8Array, options: WrapOptions): Uint8Array {
  const dataOffset = moduleHeader.size + dataModuleHeader.size;
  const header = dataModuleHeader.encode({ dataOffset, size: content.length, marker: sizeMarker });
  const code = Buffer.concat([header, content]);
  return writeModule({ ...commonParts(options), type: moduleTypes.Data, language: 0, code });
}

/** A program from position-independent 68000 code, which messages call `path`. */
export function programFromRaw(code: Uint8Array, path: string, options: RawOptions): Uint8Array {
  const { entry = 0, dataSize = 0 } = options;
  if (code.length === 0) throw new Os9Error(`${path}: is empty, so it holds no program`);
  if (entry % 2 !== 0 || entry >= code.length) {
    throw new Os9Error(`${path}: the entry ${entry} is not an even offset below ${code.length}`);
  }
  return writeProgram(options, entry, { code, dataSize });
}

export function programCodeOffset({ name }: WrapOptions): number {
  return codeOffset({ ...programKind, name });
}

/** `entry` counts from the start of the code. */
export function writeProgram(
  options: WrapOptions,
  entry: number,
  body: Pick<ModuleParts, 'code' | 'dataSize' | 'initialData' | 'codePointers' | 'dataPointers'>,
): Uint8Array {
  return writeModule({
    ...commonParts(options),
    ...programKind,
    ...body,
    entryOffset: programCodeOffset(options) + entry,
    stackSize: defaultStackSize + (options.extraStack ?? 0),
  });
}

function commonParts({ name, owner, permissions, sticky, edition = 1, revision = 0 }: WrapOptions) {
  checkModuleName(name);
  const attributes = moduleAttributes.ReEnt | (sticky ? moduleAttributes.Ghost : 0);
  return { name, owner, permissions, edition, revision, attributes };
}
