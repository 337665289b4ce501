// The three generations of module, behind one interface.
import { type ByteOrder, layout } from '../os9/layout.js';
import { fromLatin1 } from '../os9/text.js';
import { computeParity, headerRevision, moduleHeader, moduleSync, stringAt } from './header.js';

export type GenerationName = '68K' | '6809' | 'OS-9000';

/** What the headers have in common. A 6809 module has no owner and no permissions. */
export interface CommonHeader {
  sync: number;
  systemRevision?: number;
  size: number;
  group?: number;
  user?: number;
  nameOffset: number;
  permissions?: number;
  type: number;
  language: number;
  attributes: number;
  revision: number;
  edition: number;
  parity: number;
}

export interface Generation {
  name: GenerationName;
  byteOrder: ByteOrder;
  sync: number;
  headerSize: number;
  read(module: Uint8Array): CommonHeader;
  write(module: Uint8Array, values: Partial<CommonHeader>): void;
  computeParity(module: Uint8Array): number;
  /** Cut short at `longestName` + 1 characters. */
  readName(module: Uint8Array, nameOffset: number): string;
  /** Whether a header looks real in the fields that have few lawful values. */
  isTypical(header: CommonHeader): boolean;
}

export const longestName = 255;
const highestLanguage = 7;

const nulEndedName = (module: Uint8Array, nameOffset: number) =>
  stringAt(module.subarray(nameOffset, nameOffset + longestName + 1), 0);

export const generation68k: Generation = {
  name: '68K',
  byteOrder: 'big',
  sync: moduleSync,
  headerSize: moduleHeader.size,
  read: (module) => moduleHeader.read(module),
  write: (module, values) => moduleHeader.write(module, values),
  computeParity: (module) => computeParity(module),
  readName: nulEndedName,
  isTypical: (header) => header.systemRevision === headerRevision,
};

const header6809 = layout()
  .uint16('sync') // M$ID
  .uint16('size') // M$Size
  .uint16('nameOffset') // M$Name
  .uint8('typeLanguage') // M$Type
  .uint8('attributesRevision') // M$Revs
  .uint8('parity'); // M$Parity

export const programHeader6809 = layout()
  .at(header6809.size)
  .uint16('entryOffset') // M$Exec
  .uint16('dataSize'); // M$Mem

export const descriptorHeader6809 = layout()
  .at(header6809.size)
  .uint16('fileManager') // M$FMgr
  .uint16('driver') // M$PDev
  .uint8('mode') // M$Mode
  .uint24('port'); // M$Port

/** The last character of a 6809 name has bit 7 set. */
export function name6809(module: Uint8Array, offset: number): string {
  const room = module.subarray(offset, offset + longestName + 1);
  const length = room.findIndex((byte) => byte >= 0x80) + 1 || room.length;
  return fromLatin1(room.subarray(0, length).map((byte) => byte & 0x7f));
}

// By custom the edition is the byte after the name.
const editionOffset6809 = (module: Uint8Array, nameOffset: number) =>
  nameOffset + name6809(module, nameOffset).length;

export const generation6809: Generation = {
  name: '6809',
  byteOrder: 'big',
  sync: 0x87cd,
  headerSize: header6809.size,
  read(module) {
    const { typeLanguage, attributesRevision, ...header } = header6809.read(module);
    return {
      ...header,
      type: typeLanguage >> 4,
      language: typeLanguage & 0x0f,
      attributes: attributesRevision & 0xf0,
      revision: attributesRevision & 0x0f,
      edition: module.at(editionOffset6809(module, header.nameOffset)) ?? 0,
    };
  },
  write(module, values) {
    const old = generation6809.read(module);
    header6809.write(module, {
      ...values,
      attributesRevision: (values.attributes ?? old.attributes) | (values.revision ?? old.revision),
    });
    if (values.edition !== undefined) {
      module[editionOffset6809(module, old.nameOffset)] = values.edition;
    }
  },
  computeParity: (module) =>
    module.subarray(0, header6809.size - 1).reduce((parity, byte) => parity ^ byte, 0xff),
  readName: name6809,
  isTypical: (header) => header.type !== 0 && header.language <= highestLanguage,
};

/** mh_com. Type and language form one word, as do attributes and revision. */
const header9000 = (byteOrder: ByteOrder) =>
  layout(byteOrder)
    .uint16('sync') // m_sync
    .uint16('systemRevision') // m_sysrev
    .uint32('size') // m_size
    .uint16('group') // m_owner
    .uint16('user')
    .uint32('nameOffset') // m_name
    .uint16('permissions') // m_access
    .uint16('typeLanguage') // m_tylan
    .uint16('attributesRevision') // m_attrev
    .uint16('edition') // m_edit
    .at(0x24)
    .uint32('entryOffset') // m_exec
    .uint32('exceptionOffset') // m_excpt
    .uint32('dataSize') // m_data
    .uint32('stackSize') // m_stack
    .uint32('initialDataOffset') // m_idata
    .uint32('referencesOffset') // m_idref
    .at(0x56)
    .uint16('parity'); // m_parity

const highestRevision9000 = 15;

function generation9000(sync: number, byteOrder: ByteOrder): Generation {
  const record = header9000(byteOrder);
  const read = (module: Uint8Array) => {
    const { typeLanguage, attributesRevision, ...header } = record.read(module);
    return {
      ...header,
      type: typeLanguage >> 8,
      language: typeLanguage & 0xff,
      attributes: attributesRevision >> 8,
      revision: attributesRevision & 0xff,
    };
  };
  return {
    name: 'OS-9000',
    byteOrder,
    sync,
    headerSize: record.size,
    read,
    write(module, values) {
      const old = read(module);
      const { attributes = old.attributes, revision = old.revision } = values;
      record.write(module, { ...values, attributesRevision: (attributes << 8) | revision });
    },
    computeParity: (module) => storedAs(byteOrder, computeParity(module, record.size)),
    readName: nulEndedName,
    isTypical: ({ systemRevision = 0, type, language }) =>
      systemRevision > 0 &&
      systemRevision <= highestRevision9000 &&
      type !== 0 &&
      language <= highestLanguage,
  };
}

/** A word as it reads, high byte first, once it is stored in `byteOrder`. */
export function storedAs(byteOrder: ByteOrder, word: number): number {
  return byteOrder === 'big' ? word : ((word & 0xff) << 8) | (word >> 8);
}

const powerPcSync = 0xf00d;

/** Where two share a sync word, the first is the likelier. */
export const generations: readonly Generation[] = [
  generation68k,
  generation6809,
  generation9000(powerPcSync, 'big'),
  generation9000(powerPcSync, 'little'),
  generation9000(moduleSync, 'big'),
  generation9000(moduleSync, 'little'),
];
