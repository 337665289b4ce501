// The OS-9/68K module header. Every layout here counts from the start of the module.
import { layout, type RecordOf } from '../os9/layout.js';
import { fromLatin1 } from '../os9/text.js';

export const moduleSync = 0x4afc;
export const headerRevision = 1;

export const moduleTypes = {
  Prgrm: 1,
  Sbrtn: 2,
  Multi: 3,
  Data: 4,
  CSDData: 5,
  TrapLib: 11,
  Systm: 12,
  FlMgr: 13,
  Drivr: 14,
  Devic: 15,
} as const;

export const moduleLanguages = {
  Objct: 1,
  ICode: 2,
  PCode: 3,
  CCode: 4,
  CblCode: 5,
  FrtnCode: 6,
} as const;

export const moduleAttributes = { ReEnt: 0x80, Ghost: 0x40, SupStat: 0x20 } as const;

/** Read and execute for owner, group and world: what the linker gives. */
export const defaultPermissions = 0x555;

export const moduleHeader = layout()
  .uint16('sync') // M$ID
  .uint16('systemRevision') // M$SysRev
  .uint32('size') // M$Size
  .uint16('group') // M$Owner
  .uint16('user')
  .uint32('nameOffset') // M$Name
  .uint16('permissions') // M$Accs
  .uint8('type') // M$Type
  .uint8('language') // M$Lang
  .uint8('attributes') // M$Attr
  .uint8('revision') // M$Revs
  .uint16('edition') // M$Edit
  .uint32('usageOffset') // M$Usage
  .uint32('symbolOffset') // M$Symbol
  .uint16('identCode') // M$Ident
  .at(0x28)
  .uint32('extensionOffset') // M$HdExt
  .uint16('extensionSize') // M$HdExtSz
  .uint16('parity'); // M$Parity

export type ModuleHeader = RecordOf<typeof moduleHeader>;

// Each kind of module extends the header of the kind before it.
const executable = () =>
  layout()
    .at(moduleHeader.size)
    .uint32('entryOffset') // M$Exec
    .uint32('exceptionOffset'); // M$Excpt
const driver = () => executable().uint32('dataSize'); // M$Mem
const program = () =>
  driver()
    .uint32('stackSize') // M$Stack
    .uint32('initialDataOffset') // M$IData
    .uint32('referencesOffset'); // M$IRefs

/** System modules and file managers. In a data module, `entryOffset` leads to the data. */
export const executableHeader = executable();
export const driverHeader = driver();
/** Programs and subroutine modules. */
export const programHeader = program();
export const trapHeader = program()
  .uint32('initOffset') // M$Init
  .uint32('terminateOffset'); // M$Term

/** The string that a NUL, or else the end of `module`, ends. */
export function stringAt(module: Uint8Array, offset: number): string {
  const end = module.indexOf(0, offset);
  return fromLatin1(module.subarray(offset, end < 0 ? module.length : end));
}

/** The name of the 68K module that `module` starts with. */
export function moduleName(module: Uint8Array): string {
  return stringAt(module, moduleHeader.read(module).nameOffset);
}

/** The complement of the exclusive-or of the words before the last one of a header. */
export function computeParity(module: Uint8Array, headerSize = moduleHeader.size): number {
  let parity = 0xffff;
  for (let at = 0; at < headerSize - 2; at += 2) parity ^= (module[at] << 8) | module[at + 1];
  return parity;
}

export function hasGoodParity(module: Uint8Array): boolean {
  return computeParity(module, moduleHeader.size + 2) === 0;
}
