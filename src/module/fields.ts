// The fields of init and of device descriptors by name: what ident shows and fixmod sets.
import { Os9Error } from '../os9/error.js';
import type { Field } from '../os9/layout.js';
import { didYouMean } from '../os9/suggest.js';
import { sameName } from '../os9/text.js';
import { crcSize } from './crc.js';
import { descriptorHeader, deviceClasses, readDescriptor } from './descriptor.js';
import { type FieldValue, toNumber, toText } from './field-values.js';
import { moduleHeader, moduleName, moduleTypes, stringAt } from './header.js';
import {
  blockSizeUnit,
  initStrings,
  initTable,
  initTableEnd,
  memoryListEntry,
  readInit,
} from './init.js';
import { sealModule } from './seal.js';
import { appendString, overwriteString, type Placed } from './strings.js';

export interface ModuleField {
  name: string;
  /** From the start of the module. */
  offset: number;
  size: number;
  /** The field holds the offset of a string. */
  isString: boolean;
  /** What 1 in the field stands for. */
  unit: number;
}

const descriptorStrings = ['fileManager', 'driver', 'outputDevice'];
const headerSettings = ['group', 'user', 'permissions', 'attributes', 'revision', 'edition'];

// OS-9 sign-extends the 16-bit offsets of strings.
const farthestString = 0x7fff;

export function isInit(module: Uint8Array): boolean {
  const isSystem = moduleHeader.read(module).type === moduleTypes.Systm;
  return isSystem && sameName(moduleName(module), 'init');
}

/** The fields that a whole 68K module has; none unless it is init or a descriptor. */
export function fieldsOf(module: Uint8Array): ModuleField[] {
  const isDescriptor = moduleHeader.read(module).type === moduleTypes.Devic;
  const fields = isDescriptor ? descriptorFields(module) : isInit(module) ? initFields(module) : [];
  return endingBy(module.length - crcSize, fields);
}

export function readField(module: Uint8Array, field: ModuleField): number | string {
  const stored = readNumber(module, field);
  if (!field.isString) return stored * field.unit;
  return stored === 0 ? '' : stringAt(module, stored);
}

/**
 * A sealed copy of a 68K module with fields changed. A string that outgrows its place is appended.
 * Names match whatever their case and with any `-` or `_`.
 */
export function setFields(module: Uint8Array, values: Record<string, FieldValue>): Uint8Array {
  const header = moduleHeader.fields.filter(({ name }) => headerSettings.includes(name));
  const fields = [...fieldsOf(module), ...placed(header)];
  let edited: Uint8Array = Uint8Array.from(module);
  for (const [name, value] of Object.entries(values)) {
    const field = fields.find((each) => isSameField(each.name, name));
    if (!field) {
      const names = fields.map((each) => each.name);
      const cure = didYouMean(name, names) || `; it has ${names.join(', ')}`;
      throw new Os9Error(`${moduleName(module)} has no field "${name}"${cure}`);
    }
    if (field.isString) edited = setString(edited, field, toText(field.name, value));
    else writeNumber(edited, field, toNumber(field, value));
  }
  return sealModule(edited);
}

export function isSameField(one: string, other: string): boolean {
  return sameName(one.replace(/[-_]/g, ''), other.replace(/[-_]/g, ''));
}

function placed(fields: Field[], strings: readonly string[] = [], base = 0): ModuleField[] {
  return fields.map(({ name, offset, size }) => ({
    name,
    offset: base + offset,
    size,
    isString: strings.includes(name),
    unit: 1,
  }));
}

function endingBy(end: number, fields: ModuleField[]): ModuleField[] {
  return fields.filter(({ offset, size }) => offset + size <= end);
}

function descriptorFields(module: Uint8Array): ModuleField[] {
  const { deviceClass, optionsSize } = readDescriptor(module);
  // The table of any other class starts with the device type too.
  const options = deviceClass
    ? deviceClasses[deviceClass].options.fields
    : deviceClasses.pipe.options.fields.slice(0, 1);
  return endingBy(descriptorHeader.size + optionsSize, [
    ...placed(descriptorHeader.fields, descriptorStrings),
    ...placed(options, descriptorStrings, descriptorHeader.size),
  ]);
}

function initFields(module: Uint8Array): ModuleField[] {
  const { memory, memoryListOffset } = readInit(module);
  const areas = memory.flatMap((_, index) =>
    placed(memoryListEntry.fields, ['name'], memoryListOffset + index * memoryListEntry.size).map(
      (field) => ({
        ...field,
        name: `memory.${index}.${field.name}`,
        unit: field.name === 'blockSize' ? blockSizeUnit : 1,
      }),
    ),
  );
  return [...endingBy(initTableEnd(module), placed(initTable.fields, initStrings)), ...areas];
}

function readNumber(module: Uint8Array, { offset, size }: ModuleField): number {
  return asBuffer(module).readUIntBE(offset, size);
}

function writeNumber(module: Uint8Array, { offset, size }: ModuleField, value: number): void {
  asBuffer(module).writeUIntBE(value, offset, size);
}

const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

function setString(module: Uint8Array, field: ModuleField, text: string): Uint8Array {
  if (text === readField(module, field)) return module;
  const { module: edited, offset } = placeString(module, field, text);
  if (offset > farthestString) {
    throw new Os9Error(`${field.name}: the module is too large to take another string`);
  }
  writeNumber(edited, field, offset);
  return edited;
}

function placeString(module: Uint8Array, field: ModuleField, text: string): Placed {
  if (text === '') return { module, offset: 0 };
  if (text === moduleName(module)) return { module, offset: moduleHeader.read(module).nameOffset };
  const inPlace =
    ownsItsString(module, field) && overwriteString(module, text, readNumber(module, field));
  return inPlace || appendString(module, text);
}

/** Whether the field has a string of which neither the name nor another field uses any part. */
function ownsItsString(module: Uint8Array, field: ModuleField): boolean {
  const own = readNumber(module, field);
  const endOf = (offset: number) => offset + stringAt(module, offset).length;
  const others = fieldsOf(module)
    .filter((other) => other.isString && other.offset !== field.offset)
    .map((other) => readNumber(module, other));
  const starts = [moduleHeader.read(module).nameOffset, ...others];
  return own > field.offset && starts.every((offset) => endOf(offset) !== endOf(own));
}
