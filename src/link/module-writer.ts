import { crcSize } from '../module/crc.js';
import {
  defaultPermissions,
  driverHeader,
  headerRevision,
  moduleHeader,
  moduleTypes,
  programHeader,
} from '../module/header.js';
import { sealModule } from '../module/seal.js';
import { ByteWriter } from '../os9/byte-writer.js';
import { Os9Error } from '../os9/error.js';
import { roundUp } from '../os9/numbers.js';
import { toLatin1 } from '../os9/text.js';

/** What decides how a module is laid out. */
export interface ModuleKind {
  name: string;
  type: number;
  language: number;
  /** Gives a system module, file manager or driver a program's header and initialised data. */
  asProgram?: boolean;
}

export interface ModuleParts extends ModuleKind {
  attributes: number;
  revision: number;
  edition: number;
  owner?: { group: number; user: number };
  permissions?: number;
  /** Placed at `codeOffset(parts)`. */
  code: Uint8Array;
  /** Offsets from the start of the module. */
  entryOffset?: number;
  exceptionOffset?: number;
  usageOffset?: number;
  /** Of the whole data area, initialised or not. */
  dataSize?: number;
  stackSize?: number;
  /** What the kernel copies to `offset` in the data area. */
  initialData?: { offset: number; bytes: Uint8Array };
  /** Where the data area holds offsets into the module, which the kernel makes addresses. */
  codePointers?: readonly number[];
  /** The same for offsets into the data area. */
  dataPointers?: readonly number[];
}

/** A program's a6 points this far into its data, so that signed offsets reach 64 KiB. */
export const dataBias = 0x8000;

/** Of a data area, and of a stack. */
export const largestArea = 0x7fffffff;

/** `bare`: only the common header, as the source itself lays out the rest. */
export function moduleShape(kind: ModuleKind): 'program' | 'trap' | 'system' | 'bare' {
  if (kind.type === moduleTypes.TrapLib) return 'trap';
  if (kind.type === moduleTypes.Prgrm || kind.asProgram) return 'program';
  return kind.language === 0 ? 'bare' : 'system';
}

/** A program has its name before the code. A trap handler's code starts with M$Init and M$Term. */
export function codeOffset(kind: ModuleKind): number {
  return {
    program: programHeader.size + nameSize(kind),
    trap: programHeader.size,
    system: driverHeader.size,
    bare: moduleHeader.size,
  }[moduleShape(kind)];
}

export function nameOffset(kind: ModuleKind, codeSize: number): number {
  if (moduleShape(kind) === 'program') return programHeader.size;
  return roundUp(codeOffset(kind) + codeSize, 2);
}

const nameSize = ({ name }: ModuleKind) => roundUp(name.length + 1, 2);

/** A sealed module, laid out as l68 does it. */
export function writeModule(parts: ModuleParts): Uint8Array {
  if (Math.max(parts.stackSize ?? 0, parts.dataSize ?? 0) > largestArea) {
    throw new Os9Error(`${parts.name}: the stack and the data area must each be under 2 GiB`);
  }
  const shape = moduleShape(parts);
  const [codeStart, nameStart] = [codeOffset(parts), nameOffset(parts, parts.code.length)];
  const writer = new ByteWriter();
  writer.zeros(Math.max(roundUp(codeStart + parts.code.length, 2), nameStart + nameSize(parts)));
  const tables =
    shape === 'program' || shape === 'trap' ? writeDataTables(writer, parts) : undefined;
  writer.zeros(1 + crcSize);
  const module = writer.toBytes();
  const { type, language, attributes, revision, edition, owner, usageOffset } = parts;
  const { permissions = defaultPermissions, entryOffset, exceptionOffset, dataSize } = parts;
  moduleHeader.write(module, { type, language, attributes, revision, edition, permissions });
  moduleHeader.write(module, { ...owner, systemRevision: headerRevision });
  moduleHeader.write(module, { nameOffset: nameStart, usageOffset });
  if (shape !== 'bare') driverHeader.write(module, { entryOffset, exceptionOffset, dataSize });
  if (tables) programHeader.write(module, { ...tables, stackSize: parts.stackSize });
  module.set(parts.code, codeStart);
  module.set(toLatin1(parts.name), nameStart);
  return sealModule(module);
}

type DataParts = Pick<ModuleParts, 'dataSize' | 'initialData' | 'codePointers' | 'dataPointers'>;

/** Appends the initialised data and its two pointer tables, and says where they start. */
export function writeDataTables(writer: ByteWriter, parts: DataParts) {
  const { offset, bytes } = parts.initialData ?? {
    offset: parts.dataSize ?? 0,
    bytes: new Uint8Array(),
  };
  const initialDataOffset = writer.length;
  writer.number(offset, 4);
  writer.number(roundUp(bytes.length, 2), 4);
  writer.bytes(bytes);
  writer.alignTo(2);
  const referencesOffset = writer.length;
  writePointerTable(writer, parts.codePointers ?? []);
  writePointerTable(writer, parts.dataPointers ?? []);
  return { initialDataOffset, referencesOffset };
}

/** Runs of offsets that share their high word: that word, a count, and the low words. */
function writePointerTable(writer: ByteWriter, offsets: readonly number[]): void {
  const runs = new Map<number, number[]>();
  for (const offset of offsets) {
    const run = runs.get(offset >>> 16) ?? [];
    runs.set(offset >>> 16, run);
    run.push(offset);
  }
  for (const [highWord, run] of runs) {
    writer.number(highWord, 2);
    writer.number(run.length, 2);
    for (const offset of run) writer.number(offset, 2);
  }
  writer.zeros(4);
}
