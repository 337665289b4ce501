// os9kit.toml. A stored format: a later release must read whatever this one does (docs/building.md).
import { dirname, isAbsolute, join } from 'node:path';
import { processors } from '../asm/instructions/processors.js';
import { cpuModels } from '../cpu/models.js';
import { parseModuleOwner } from '../link/header-fields.js';
import { type DeviceClass, deviceClasses } from '../module/descriptor.js';
import type { FieldValue } from '../module/field-values.js';
import { findHostPath, readHostFile } from '../os9/host-files.js';
import { parseInteger, parseSize } from '../os9/numbers.js';
import { decodeText } from '../os9/text-file.js';
import { parseAttributes, parseOwner } from '../rbf/attributes.js';
import { presetNames } from '../rbf/presets.js';
import {
  flag,
  interpreted,
  listOf,
  mapOf,
  oneOf,
  parseToml,
  Place,
  type Reader,
  spelt,
  table,
  text,
} from './toml-table.js';

export const manifestName = 'os9kit.toml';
const formatVersion = 1;
const largestManifest = 16 * 1024 ** 2;

const size = spelt(parseSize);
const upTo = (largest: number) => spelt((digits, what) => parseInteger(digits, what, largest));

const signed: Reader<number> = (value, place) =>
  Number.isInteger(value) ? Number(value) : upTo(0xffffffff)(value, place);

const seconds: Reader<number> = (value, place) =>
  typeof value === 'number' && value > 0 ? value : place.fail('must be a number of seconds');

// As a number, 1.10 would be read as 1.1.
const owner =
  <Owner>(read: (spelling: string) => Owner): Reader<Owner> =>
  (value, place) =>
    typeof value === 'string'
      ? interpreted(read)(value, place)
      : place.fail('must be in quotes, as in "0.0"');

const fields = mapOf<FieldValue>((value, place) => {
  if (Array.isArray(value)) return listOf(text)(value, place);
  return typeof value === 'number' || typeof value === 'boolean' ? value : text(value, place);
});

const attributes = interpreted((spelling) => {
  parseAttributes(spelling, 0);
  return spelling;
});

/** The keys of format 1. Paths count from `folder`. */
function manifestReader(folder: string) {
  const output: Reader<string> = (value, place) => {
    const path = text(value, place).replaceAll('\\', '/') || place.fail('is empty');
    return isAbsolute(path) ? path : join(folder, path);
  };
  const input: Reader<string> = (value, place) => {
    const asWritten = output(value, place);
    return findHostPath(folder, text(value, place)) ?? asWritten;
  };

  // As with cp, `folder/.` is what the folder holds, and joining paths would drop the dot.
  const copied: Reader<string> = (value, place) =>
    input(value, place) + (/[/\\]\.$/.test(text(value, place)) ? '/.' : '');

  const settings = {
    include: listOf(input),
    libraries: listOf(input),
    defines: mapOf(signed),
    cpu: oneOf(processors),
    'short-branches': flag,
    owner: owner(parseModuleOwner),
  };

  const module = table({
    sources: listOf(input),
    data: input,
    raw: input,
    entry: size,
    'data-size': size,
    init: fields,
    memory: listOf(fields),
    descriptor: oneOf(Object.keys(deviceClasses) as DeviceClass[]),
    fields,
    ...settings,
    name: text,
    edition: upTo(0xffff),
    revision: upTo(0xff),
    stack: size,
    sticky: flag,
  });

  const files = table({
    from: listOf(copied),
    modules: listOf(text),
    to: text,
    as: text,
    text: flag,
    force: flag,
    attributes,
    owner: owner(parseOwner),
  });

  const test = table({
    name: text,
    // The steps are those of `os9kit boot`, which reads them.
    steps: listOf(mapOf(spelt(String))),
    script: input,
    timeout: seconds,
    disks: mapOf(input),
    kernel: oneOf(['builtin']),
    cpu: oneOf(cpuModels),
    ram: size,
    strict: flag,
  });

  return table({
    format: upTo(formatVersion),
    build: table({ folder: output, ...settings }),
    modules: mapOf(module),
    boot: table({ list: input, file: output, pad: size, strict: flag, variables: mapOf(text) }),
    disk: table({
      image: output,
      name: text,
      size,
      preset: oneOf(presetNames),
      'sector-size': size,
      'cluster-size': upTo(0x8000),
      files: listOf(files),
    }),
    tests: listOf(test),
  });
}

export type Manifest = ReturnType<ReturnType<typeof manifestReader>> & {
  path: string;
  folder: string;
};
export type ModuleEntry = NonNullable<Manifest['modules']>[string];
export type DiskEntry = NonNullable<Manifest['disk']>;
export type FilesEntry = NonNullable<DiskEntry['files']>[number];
export type TestEntry = NonNullable<Manifest['tests']>[number];

export function readManifest(path: string): Manifest {
  const document = parseToml(decodeText(readHostFile(path, largestManifest)), path);
  const place = new Place(path);
  // Before the keys: those of a later format are unknown here, and that is not their fault.
  if (document.format === undefined) place.fail(`has no version; start it with: format = 1`);
  if (document.format !== formatVersion) {
    place.fail(
      `this os9kit reads format = ${formatVersion}, not ${JSON.stringify(document.format)}`,
    );
  }
  const folder = dirname(path);
  return { ...manifestReader(folder)(document, place), path, folder };
}
