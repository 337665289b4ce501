// Runs assembler programs in a small system that is the same on either kernel.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bootTest } from '../../src/boottest/boot-test.js';
import { guestModule } from '../../src/guest/modules.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { createDescriptor, createInit } from '../../src/module/create.js';
import { moduleName } from '../../src/module/header.js';
import { formatVolume } from '../../src/rbf/format.js';
import { assembleModule } from '../support/assemble.js';
import { reference } from '../support/needs.js';

export const conformanceFolder = join(import.meta.dirname, 'conformance');

/** A module from source that may `use conformance.d`. */
export const assemble = (source, options = {}) =>
  assembleModule(source, { includeFolders: [conformanceFolder], ...options });

/** From a file of the conformance folder. */
export const assembleFile = (name, options = {}) =>
  assemble(readFileSync(join(conformanceFolder, name), 'latin1'), options);

export const hasRealKernel = reference('mwos') !== undefined;

const realModules = ['dker000s', 'ioman_DEV', 'scf', 'rbf', 'pipeman', 'null'];
const builtinModules = ['kernel', 'scf', 'rbf', 'pipeman', 'null'];

const memoryList = [
  { start: 0, end: 0x300000 },
  { start: 0x300000, end: 0x310000, type: 0x80, priority: 0, busAddress: 0x1300000 },
];

const everyPermission = 0x3f;
let launcher;

function bootfile(program, { kernel, init, memory, modules }) {
  const bootObjects = join(reference('mwos') ?? '', 'OS9/68000/CMDS/BOOTOBJS');
  launcher ??= assembleFile('modules/launch.a');
  return Buffer.concat([
    ...(kernel === 'real'
      ? realModules.map((name) => readFileSync(join(bootObjects, name)))
      : builtinModules.map(guestModule)),
    ...['console', 'disk', 'clock'].map(guestModule),
    createInit({ firstProgram: 'launch', parameters: program, ...init }, memory),
    createDescriptor('term', 'scf'),
    createDescriptor('dd', 'rbf'),
    createDescriptor('pipe', 'pipe'),
    createDescriptor('nil', 'scf', { driver: 'null' }),
    launcher,
    ...modules,
  ]);
}

function disk(files) {
  const device = new MemoryDevice(new Uint8Array(1 << 20), 'disk', true);
  const volume = formatVolume(device);
  volume.makeDirectory('CMDS');
  for (const [path, content] of Object.entries(files)) {
    volume.writeFile(path, content, { attributes: everyPermission });
  }
  return device;
}

/**
 * Boots, and runs `program` (source or a module) from /dd/CMDS. The report's `output` is what it
 * printed, ending in a line such as "exit = 0000". Options: `kernel` ('real'), `files` by path,
 * `modules` for the boot, `init` fields and its `memory` list, `steps` before the exit, and any of bootTest's.
 */
export function runProgram(program, options = {}) {
  const { kernel = 'builtin', files = {}, modules = [], steps = [], ...others } = options;
  const { init = {}, memory = memoryList, ...rest } = others;
  const module = typeof program === 'string' ? assemble(program) : program;
  const name = moduleName(module);
  const report = bootTest({
    image: disk({ [`CMDS/${name}`]: module, ...files }),
    bootfile: bootfile(name, { kernel, init, memory, modules }),
    steps: [...steps, { expect: /^exit\b.*\n/m }],
    wallTimeout: 20,
    ...rest,
  });
  return { ...report, output: report.console };
}
