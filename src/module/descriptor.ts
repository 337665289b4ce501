import { layout, type RecordOf } from '../os9/layout.js';
import {
  deviceTypes,
  pipeOptions,
  rbfOptions,
  sbfOptions,
  scfOptions,
} from '../os9/device-options.js';
import { moduleHeader, moduleName, stringAt } from './header.js';

/** Counts from the start of the module. The option table follows. */
export const descriptorHeader = layout()
  .at(moduleHeader.size)
  .uint32('port') // M$Port
  .uint8('vector') // M$Vector
  .uint8('irqLevel') // M$IRQLvl
  .uint8('irqPriority') // M$Prior
  .uint8('mode') // M$Mode
  .uint16('fileManager') // M$FMgr
  .uint16('driver') // M$PDev
  .uint16('constantsOffset') // M$DevCon
  .at(0x46)
  .uint16('optionsSize'); // M$Opt

/** The size of the option section of a path descriptor. */
export const optionSectionSize = 128;

export const deviceClasses = {
  scf: { type: deviceTypes.DT_SCF, options: scfOptions },
  rbf: { type: deviceTypes.DT_RBF, options: rbfOptions },
  pipe: { type: deviceTypes.DT_Pipe, options: pipeOptions },
  sbf: { type: deviceTypes.DT_SBF, options: sbfOptions },
};

export type DeviceClass = keyof typeof deviceClasses;

export interface Descriptor extends Omit<
  RecordOf<typeof descriptorHeader>,
  'fileManager' | 'driver'
> {
  name: string;
  fileManager: string;
  driver: string;
  /** Absent for a class whose options we do not know. */
  deviceClass?: DeviceClass;
  /** A copy of the option table, filled up with zeros to a whole option section. */
  options: Uint8Array;
}

/** Reads a 68K device descriptor. What a short one lacks reads as zero. */
export function readDescriptor(module: Uint8Array): Descriptor {
  const start = new Uint8Array(descriptorHeader.size + optionSectionSize);
  start.set(module.subarray(0, start.length));
  const header = descriptorHeader.read(start);
  const options = start.slice(descriptorHeader.size).fill(0, header.optionsSize);
  const classes = Object.keys(deviceClasses) as DeviceClass[];
  return {
    ...header,
    name: moduleName(module),
    fileManager: header.fileManager ? stringAt(module, header.fileManager) : '',
    driver: header.driver ? stringAt(module, header.driver) : '',
    deviceClass: classes.find(
      (name) => header.optionsSize && deviceClasses[name].type === options[0],
    ),
    options,
  };
}
