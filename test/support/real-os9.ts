// Runs commands on a real OS-9 in the emulator. Use as `it.skipIf(!hasRealOs9('v3.2'))(...)`.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { bootTest } from '../../src/boottest/boot-test.js';
import { describeFailure } from '../../src/boottest/describe.js';
import { guestModule } from '../../src/guest/modules.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { createDescriptor, createInit } from '../../src/module/create.js';
import { formatVolume } from '../../src/rbf/format.js';
import { reference } from './needs.js';

const systems = {
  'v2.3': { tree: 'atari', root: '.', folders: ['CMDS', 'LIB', 'DEFS', 'SYS'] },
  'v3.2': { tree: 'mwos', root: 'OS9/68000', folders: ['CMDS'] },
};
const everyAccess = 0x3f;

export function hasRealOs9(system) {
  return reference(systems[system].tree) !== undefined;
}

/** A file of the system, such as `CMDS/dir`. */
export function realFile(system, path) {
  return readFileSync(realPath(system, path));
}

function realPath(system, path) {
  return join(reference(systems[system].tree), systems[system].root, path);
}

/** V2.3 as it was shipped. V3.2 around `kernel`, with /term, /d0, /dd, /pipe, /nil and fpu. */
export function realBootfile(system, { kernel = 'CMDS/BOOTOBJS/dker000s', init = {} } = {}) {
  if (system === 'v2.3') return realFile(system, 'OS9Boot');
  const shipped = 'ioman_DEV scf rbf pipeman pipe null nil fpu sysgo_shell'.split(' ');
  return Buffer.concat([
    realFile(system, kernel),
    createInit({ extensions: 'fpu', ...init }),
    ...shipped.map((name) => realFile(system, `CMDS/BOOTOBJS/${name}`)),
    ...['console', 'disk', 'clock'].map(guestModule),
    createDescriptor('term', 'scf'),
    ...['d0', 'dd'].map((name) => createDescriptor(name, 'rbf')),
  ]);
}

/** A volume in memory with the system's commands, a startup file and `files` (path to content). */
export function realSystemDisk(system, files = {}, { size = 16 << 20, ...geometry } = {}) {
  const volume = formatVolume(new MemoryDevice(new Uint8Array(size), 'system'), {
    size,
    ...geometry,
  });
  const shipped = systems[system].folders.flatMap((folder) =>
    readdirSync(realPath(system, folder))
      .filter((name) => statSync(realPath(system, `${folder}/${name}`)).isFile())
      .map((name) => [`${folder}/${name}`, realFile(system, `${folder}/${name}`)]),
  );
  const startup = { 'v2.3': { startup: 'link cio shell\r' }, 'v3.2': { startup: '' } };
  const all = { ...Object.fromEntries(shipped), ...startup[system], ...files };
  volume.transaction(() => {
    for (const [path, content] of Object.entries(all)) {
      if (path.includes('/')) volume.makeDirectory(posix.dirname(path), { parents: true });
      const bytes = typeof content === 'string' ? Buffer.from(content, 'latin1') : content;
      volume.writeFile(path, bytes, { attributes: everyAccess });
    }
  });
  return volume;
}

/**
 * Boots the system with `files` on its disk, /d0, and types each command at its shell. `outputs`
 * has what each printed, with "\n" line ends and without the echo and the next prompt; `volume` is
 * the disk afterwards. Other options are bootTest's, such as `disks: {d1: device}` or
 * `kernel: 'builtin'`. A system that hangs or crashes throws its diagnosis; a program may die.
 */
export function runOnRealOs9(system, commands, { files = {}, geometry = {}, ...options } = {}) {
  const volume = realSystemDisk(system, files, geometry);
  const report = bootTest({
    image: volume.device,
    bootfile: realBootfile(system),
    write: true,
    steps: commands.map((send) => ({ send })),
    ...options,
  });
  const { failure, stage, steps } = report;
  if (failure && (failure.kind !== 'process fault' || steps.some(isUnfinished))) {
    throw new Error([failure.message, ...describeFailure(failure, stage)].join('\n'));
  }
  volume.reload();
  return { outputs: steps.map(({ output = '' }) => withoutPrompt(output)), volume, report };
}

const isUnfinished = ({ status }) => status !== 'passed';
const withoutPrompt = (output) => output.replace(/(?<=^|\n)\n\$ $|\$ $/, '');
