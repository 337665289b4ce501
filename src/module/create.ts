// Init and device descriptors from named fields. The defaults suit the builtin: modules.
import { accessModes } from '../os9/constants.js';
import { Os9Error } from '../os9/error.js';
import { roundUp } from '../os9/numbers.js';
import { toLatin1 } from '../os9/text.js';
import { descriptorHeader, type DeviceClass, deviceClasses } from './descriptor.js';
import type { FieldValue } from './field-values.js';
import { isSameField, setFields } from './fields.js';
import {
  defaultPermissions,
  headerRevision,
  moduleAttributes,
  moduleHeader,
  moduleTypes,
} from './header.js';
import { initTable, memoryAccess, memoryListEntry, readInit } from './init.js';
import { checkModuleName } from './rename.js';
import { trailerSize } from './strings.js';

export type Fields = Record<string, FieldValue>;

const initDefaults: Fields = {
  pollingEntries: 32,
  deviceEntries: 32,
  processEntries: 64,
  pathEntries: 64,
  firstProgram: 'sysgo',
  systemDevice: '/dd',
  console: '/term',
  clock: 'clock',
  ticksPerSlice: 2,
  installation: 'os9kit',
  cpu: 68000,
  osLevel: 1,
  osVersion: 3,
  osName: 'OS-9/68K',
  priority: 128,
  moduleEntries: 64,
  eventEntries: 32,
  irqStackLongs: 256,
  ioManager: 'IOMan',
  signalLimit: 16,
  processStack: 1500,
};

const systemRam = 1;
const memoryDefaults: Fields = { priority: 250, access: memoryAccess.B_USER, blockSize: 4096 };
const memoryListEndSize = 4;

const { Read_, Write_, Exec_, Append_, ISize_, Share_, Dir_ } = accessModes;
const streamModes = Read_ | Write_ | Append_ | ISize_;
const hardDisk = 0x80;
const diskControl = { multiSector: 0x02, sizeFromDriver: 0x08 };

const descriptorDefaults: Record<DeviceClass, Fields> = {
  scf: {
    mode: streamModes,
    fileManager: 'scf',
    driver: 'console',
    destructiveBackspace: true,
    echo: true,
    autoLineFeed: true,
    pageLength: 24,
    backspaceChar: '^H',
    deleteLineChar: '^X',
    endOfRecordChar: '^M',
    endOfFileChar: '^[',
    reprintChar: '^D',
    duplicateChar: '^A',
    pauseChar: '^W',
    interruptChar: '^C',
    quitChar: '^E',
    backspaceEchoChar: '^H',
    overflowChar: '^G',
    baud: 9600,
    xonChar: '^Q',
    xoffChar: '^S',
    tabChar: '^I',
    tabSize: 4,
  },
  rbf: {
    mode: streamModes | Exec_ | Dir_,
    fileManager: 'rbf',
    driver: 'disk',
    diskType: hardDisk,
    noVerify: true,
    segmentSize: 8,
    interleave: 1,
    sectorSize: 256,
    control: diskControl.multiSector | diskControl.sizeFromDriver,
    maxTransfer: '64k',
  },
  pipe: { mode: streamModes | Exec_ | Dir_, fileManager: 'pipeman', driver: 'null' },
  sbf: {
    mode: Read_ | Write_ | Exec_ | ISize_ | Share_,
    fileManager: 'sbf',
    bufferCount: 2,
    blockSize: '8k',
    processPriority: 1000,
  },
};

/** An init module. Without `memory`, the kernel uses the RAM that the boot ROM found. */
export function createInit(fields: Fields = {}, memory: readonly Fields[] = []): Uint8Array {
  const listOffset = roundUp(initTable.size, 4);
  const listSize = memory.length && memory.length * memoryListEntry.size + memoryListEndSize;
  const module = blankModule('init', moduleTypes.Systm, listOffset + listSize);
  if (memory.length > 0) initTable.write(module, { memoryListOffset: listOffset });
  const values = withDefaults(initDefaults, fields);
  memory.forEach((area, index) => {
    if (!Object.keys(area).some((name) => isSameField(name, 'end'))) {
      throw new Os9Error(`memory area ${index} of init needs an "end"`);
    }
    memoryListEntry.write(module, { type: systemRam }, listOffset + index * memoryListEntry.size);
    for (const [name, value] of Object.entries(withDefaults(memoryDefaults, area))) {
      values[`memory.${index}.${name}`] = value;
    }
  });
  const init = setFields(module, values);
  const backwards = readInit(init).memory.findIndex(({ start, end }) => end <= start);
  if (backwards >= 0)
    throw new Os9Error(`memory area ${backwards} of init must end above its start`);
  return init;
}

export function createDescriptor(
  name: string,
  deviceClass: DeviceClass,
  fields: Fields = {},
): Uint8Array {
  checkModuleName(name);
  const { type, options } = deviceClasses[deviceClass];
  const module = blankModule(name, moduleTypes.Devic, descriptorHeader.size + options.size);
  descriptorHeader.write(module, { optionsSize: options.size });
  options.write(module, { deviceType: type }, descriptorHeader.size);
  // SCF drops all output of a device that does not name one for it.
  const echo = deviceClass === 'scf' && { outputDevice: name };
  const values = withDefaults({ ...descriptorDefaults[deviceClass], ...echo }, fields);
  if (!Object.keys(values).some((field) => isSameField(field, 'driver'))) {
    throw new Os9Error(`descriptor ${name} needs a "driver"`);
  }
  return setFields(module, values);
}

function withDefaults(defaults: Fields, given: Fields): Fields {
  const isGiven = (field: string) => Object.keys(given).some((name) => isSameField(name, field));
  return {
    ...Object.fromEntries(Object.entries(defaults).filter(([name]) => !isGiven(name))),
    ...given,
  };
}

/** Zeros up to `nameOffset`, then the name. */
function blankModule(name: string, type: number, nameOffset: number): Uint8Array {
  const module = new Uint8Array(roundUp(nameOffset + name.length + 1 + trailerSize, 2));
  moduleHeader.write(module, {
    systemRevision: headerRevision,
    nameOffset,
    permissions: defaultPermissions,
    type,
    attributes: moduleAttributes.ReEnt,
    edition: 1,
  });
  module.set(toLatin1(name), nameOffset);
  return module;
}
