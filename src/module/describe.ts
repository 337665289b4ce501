import { storedCrc } from './crc.js';
import { fieldsOf, readField } from './fields.js';
import {
  type CommonHeader,
  descriptorHeader6809,
  type GenerationName,
  name6809,
  programHeader6809,
} from './generations.js';
import { driverHeader, executableHeader, moduleTypes, programHeader } from './header.js';
import { describeFault, type Module } from './scan.js';

/** The part of a header that depends on the module's type. */
export interface Execution {
  entryOffset?: number;
  dataSize?: number;
  stackSize?: number;
  initialDataOffset?: number;
  referencesOffset?: number;
}

/** All that ident tells of a module, as plain data. */
export interface ModuleReport extends CommonHeader, Execution {
  name: string;
  generation: GenerationName;
  byteOrder: 'big' | 'little';
  offset: number;
  /** Absent unless the module is whole. */
  crc?: number;
  goodCrc: boolean;
  goodParity: boolean;
  fault?: string;
  /** For init and device descriptors. */
  fields?: Record<string, number | string>;
}

const anyType = 0;

export function describeModule(module: Module): ModuleReport {
  const { name, generation, header, offset, goodCrc, goodParity, extent, bytes } = module;
  return {
    name,
    generation: generation.name,
    byteOrder: generation.byteOrder,
    offset,
    ...header,
    goodParity,
    goodCrc,
    fault: describeFault(module),
    ...(extent === 'whole' && {
      crc: storedCrc(bytes),
      ...execution(module),
      fields: fields(module),
    }),
  };
}

function execution(module: Module): Execution {
  const record = executionLayout(module);
  return record && record.size <= module.bytes.length ? record.read(module.bytes) : {};
}

function executionLayout({ generation, header }: Module) {
  const { Prgrm, Sbrtn, TrapLib, Drivr, Data, CSDData, Systm, FlMgr, Devic } = moduleTypes;
  const isOneOf = (...types: number[]) => types.includes(header.type);
  // An OS-9000 header is the same for every type, and has been read already.
  if (isOneOf(Devic) || generation.name === 'OS-9000') return undefined;
  if (generation.name === '6809')
    return isOneOf(Systm, FlMgr, Data) ? undefined : programHeader6809;
  if (isOneOf(anyType, Prgrm, Sbrtn, TrapLib)) return programHeader;
  if (isOneOf(Drivr)) return driverHeader;
  return isOneOf(Data, CSDData, Systm, FlMgr) ? executableHeader : undefined;
}

function fields({ generation, header, bytes }: Module): ModuleReport['fields'] {
  if (generation.name === '68K') {
    const entries = fieldsOf(bytes).map((field) => [field.name, readField(bytes, field)] as const);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }
  const isDescriptor =
    header.type === moduleTypes.Devic && bytes.length > descriptorHeader6809.size;
  if (generation.name !== '6809' || !isDescriptor) return undefined;
  const { fileManager, driver, mode, port } = descriptorHeader6809.read(bytes);
  return { port, mode, fileManager: name6809(bytes, fileManager), driver: name6809(bytes, driver) };
}
