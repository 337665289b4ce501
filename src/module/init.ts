import { layout, type RecordOf } from '../os9/layout.js';
import { crcSize } from './crc.js';
import { moduleHeader, stringAt } from './header.js';

/** Counts from the start of the module. Older systems have less of it. */
export const initTable = layout()
  .at(0x34)
  .uint16('pollingEntries') // M$PollSz
  .uint16('deviceEntries') // M$DevCnt
  .uint16('processEntries') // M$Procs
  .uint16('pathEntries') // M$Paths
  .uint16('parameters') // M$SParam
  .uint16('firstProgram') // M$SysGo
  .uint16('systemDevice') // M$SysDev
  .uint16('console') // M$Consol
  .uint16('extensions') // M$Extens
  .uint16('clock') // M$Clock
  .uint16('ticksPerSlice') // M$Slice
  .uint16('processorId') // M$IPID
  .uint32('site') // M$Site
  .uint16('installation') // M$Instal
  .uint32('cpu') // M$CPUTyp
  .uint8('osLevel') // M$OS9Lvl
  .uint8('osVersion')
  .uint8('osRevision')
  .uint8('osEdition')
  .uint16('osName') // M$OS9Rev
  .uint16('priority') // M$SysPri
  .uint16('minimumPriority') // M$MinPty
  .uint16('maximumAge') // M$MaxAge
  .uint16('moduleEntries') // M$MDirSz
  .skip(2)
  .uint16('eventEntries') // M$Events
  .uint8('compatibility') // M$Compat
  .uint8('compatibility2') // M$Compat2
  .uint16('memoryListOffset') // M$MemList
  .uint16('irqStackLongs') // M$IRQStk
  .uint16('coldRetries') // M$ColdTrys
  .skip(4)
  .uint16('cacheListOffset') // M$CacheList
  .uint16('ioManager') // M$IOMan
  .uint16('preIo') // M$PreIO
  .uint16('configuration') // M$SysConf
  .uint16('signalLimit') // M$NumSigs
  .uint16('processStack') // M$PrcDescStack
  .skip(64);

/** The fields of `initTable` that hold the offset of a string. */
export const initStrings = [
  'parameters',
  'firstProgram',
  'systemDevice',
  'console',
  'extensions',
  'clock',
  'installation',
  'osName',
  'ioManager',
  'preIo',
] as const;

export const memoryListEntry = layout()
  .uint16('type')
  .uint16('priority')
  .uint16('access')
  .uint16('blockSize')
  .uint32('start')
  .uint32('end')
  .uint16('name')
  .skip(2)
  .uint32('busAddress')
  .skip(8);

/** A memory list holds its search block sizes in these units. */
export const blockSizeUnit = 16;

/** The bits of a memory area's `access`. */
export const memoryAccess = { B_USER: 1, B_PARITY: 2, B_ROM: 4, B_NVRAM: 8, B_SHARE: 16 } as const;

/** `end` is the first address past the area, and `blockSize` is in bytes. */
export type MemoryArea = Omit<RecordOf<typeof memoryListEntry>, 'name'> & { name: string };

type InitString = (typeof initStrings)[number];

/** An absent string is empty. `extensions` and `preIo` are lists: see `namesIn`. */
export type Init = Omit<RecordOf<typeof initTable>, InitString> &
  Record<InitString, string> & { memory: MemoryArea[] };

/** Reads a 68K init module. What an older, shorter one lacks reads as zero or empty. */
export function readInit(module: Uint8Array): Init {
  const present = new Uint8Array(initTable.size);
  present.set(module.subarray(0, initTableEnd(module)));
  const table = initTable.read(present);
  const strings = initStrings.map((field) => [field, optionalString(module, table[field])]);
  return {
    ...table,
    ...(Object.fromEntries(strings) as Record<InitString, string>),
    memory: readMemoryList(module, table.memoryListOffset),
  };
}

/** The table has no size field: it ends where the first thing that it points to starts. */
export function initTableEnd(module: Uint8Array): number {
  let end = Math.min(initTable.size, module.length - crcSize);
  const { nameOffset } = moduleHeader.read(module);
  if (nameOffset >= moduleHeader.size) end = Math.min(end, nameOffset);
  const pointers: readonly string[] = [...initStrings, 'memoryListOffset'];
  for (const { name, offset, size } of initTable.fields) {
    if (offset + size > end || !pointers.includes(name)) continue;
    const target = (module[offset] << 8) | module[offset + 1];
    if (target >= offset + size) end = Math.min(end, target);
  }
  return end;
}

/** The module names in one of init's lists. */
export function namesIn(list: string): string[] {
  return list.split(/[\s,]+/).filter((name) => name !== '');
}

function optionalString(module: Uint8Array, offset: number): string {
  return offset === 0 ? '' : stringAt(module, offset);
}

function readMemoryList(module: Uint8Array, offset: number): MemoryArea[] {
  const areas: MemoryArea[] = [];
  if (offset === 0) return areas;
  for (let at = offset; at + memoryListEntry.size <= module.length; at += memoryListEntry.size) {
    const entry = memoryListEntry.read(module, at);
    if (entry.type === 0 && entry.priority === 0) break;
    const blockSize = entry.blockSize * blockSizeUnit;
    areas.push({ ...entry, blockSize, name: optionalString(module, entry.name) });
  }
  return areas;
}
