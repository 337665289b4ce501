// Microware's shells and utilities must print on the built-in kernel what they print on their own.
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { MemoryDevice } from '../../../src/media/memory-device.js';
import { checkVolume } from '../../../src/rbf/check.js';
import { formatVolume } from '../../../src/rbf/format.js';
import { os9kit, scratch } from '../../support/cli.js';
import { reference } from '../../support/needs.js';
import { hasRealOs9, runOnRealOs9 } from '../../support/real-os9.js';
import { run } from '../run/support.js';

vi.stubEnv('SOURCE_DATE_EPOCH', '900000000');

const source = '#include <stdio.h>\nmain() { printf("%f\\n", 2.5 * 3); }\n';
const files = {
  words: 'pear\rapple\rfig\tdate\rbanana\r',
  other: 'pear\rapple\rfog\tdate\rbanana\r',
  proc: 'echo in a procedure\rlist words ! count -l\r',
  makefile: 'made: words\r\tcopy words made\r',
  edits: ' hello\r world\rq\r',
  yes: 'y\ry\ry\r',
  's.c': source.replaceAll('\n', '\r'),
  'DATA/a': 'a\r',
  'DATA/SUB/b': 'b\r',
};

const ofBothSystems = [
  'echo hello there',
  'list words',
  'dir DATA',
  'chd DATA/SUB; pd; chd ...; pd',
  'copy words copy1; cmp words copy1',
  'cmp words other',
  'count -lwc words',
  'dump words',
  'merge words other >both; list both',
  'grep -n an words',
  'list words ! qsort ! tee sorted ! count -l',
  'list words ! tr "a-z" "A-Z"',
  'pr -l=12 words',
  'rename copy1 copy2; list copy2',
  'makdir NEW; copy words NEW/w; dir NEW',
  'deldir -q NEW; dir NEW',
  'del copy2; del copy2',
  'touch fresh; count -c fresh',
  'binex words words.s; list words.s',
  'exbin words.s back; cmp words back',
  'compress -n words; expand words_comp',
  'ident /d0/CMDS/echo',
  'copy /d0/CMDS/echo e2; fixmod e2',
  'load echo; link echo; unlink echo; unlink echo',
  'save -f=saved shell; cmp saved /d0/CMDS/shell',
  'sleep 5; date',
  'setenv A b; printenv',
  'iniz /nil; list words >/nil; deiniz /nil',
  'make; list made',
  'shell <proc',
  'list nosuch',
  'echo x >/pipe/named; dir /pipe; list /pipe/named',
  'romsplit words; dump words.0',
  'cfp "-s=echo *" one two',
  'edt text <edits; list text',
  'build built <words; list built',
  'dir -e DATA/SUB; dir -ru DATA',
  'attr words -npw -ne',
  'proc',
  'tmode; xmode /term',
  'list words & w',
  'chd DATA; dsave -e /d1; chd ..; dir -ru /d1',
  'os9gen /d1 /d0/CMDS/echo; dir /d1',
  'dump /d1@ ! grep 00000010',
  'free /d1',
  'dcheck /d1',
  'dcheck /d0',
];
const ofOneSystem = {
  'v2.3': ['setenv CLIB /d0/LIB; setenv CDEF /d0/DEFS; cc -q s.c -t=/d0; s'],
  'v3.2': [
    'mshell "echo from mshell ! count -c"',
    'mv both DATA/moved; dir DATA',
    'tar -cf t.tar DATA/SUB; tar -tf t.tar',
    'chown 3.4 other',
    'padrom 100 back; count -c back',
    'mkdatmod -to=osk -tp=68000 words wm; ident -q wm',
    'cudo -cdo words',
    'fixmod -ue=2 e2; ident -q e2',
    'format /d1 -np -nv -r -v=fresh <yes; free /d1',
  ],
};

/** Without the time of day and process IDs. */
const settled = (text) => text.replace(/\d+:\d\d:\d\d/g, 'TIME').replace(/^\+\d+$/m, '+ID');

function outputsOn(system, commands, kernel) {
  const { device } = formatVolume(new MemoryDevice(new Uint8Array(1 << 20), 'd1'), {
    clock: () => new Date(0),
  });
  const { outputs, volume } = runOnRealOs9(system, commands, {
    files,
    kernel,
    disks: { d1: device },
  });
  expect(checkVolume(volume).findings).toEqual([]);
  return Object.fromEntries(commands.map((command, at) => [command, settled(outputs[at])]));
}

const commandFolders = {
  'v2.3': () => join(reference('atari'), 'CMDS'),
  'v3.2': () => join(reference('mwos'), 'OS9/68000/CMDS'),
};

describe.each(['v2.3', 'v3.2'])('the utilities of %s', (system) => {
  it.skipIf(!hasRealOs9(system))(
    'print the same on both kernels',
    () => {
      const commands = [...ofBothSystems, ...ofOneSystem[system]];
      const real = outputsOn(system, commands);
      expect(outputsOn(system, commands, 'builtin')).toEqual(real);
      const failed = commands.filter((command) => /Error #|Syntax:/.test(real[command]));
      expect(failed).toEqual(['deldir -q NEW; dir NEW', 'del copy2; del copy2', 'list nosuch']);
    },
    300_000,
  );

  it.skipIf(!hasRealOs9(system))('work in a host folder', () => {
    const folder = scratch(files);
    const shell = (line) =>
      run(join(commandFolders[system](), 'shell'), { folder, args: [line], ram: 1 << 22 });
    expect(shell('chd DATA/SUB; pd').lines).toEqual(['/dd/DATA/SUB']);
    expect(shell('rename words Fruit; copy fruit DATA/f; deldir -q DATA/SUB').status).toBe(0);
    expect(shell('dir -u DATA ! qsort').lines).toEqual(['DATA/a', 'DATA/f']);
    expect(readFileSync(join(folder, 'Fruit'), 'latin1')).toBe(files.words);
    expect(existsSync(join(folder, 'DATA/SUB'))).toBe(false);
  });
});

it.skipIf(!hasRealOs9('v2.3')).each(['\r', '\n', '\r\n'])(
  'compiles C with the native cc, from lines that end in %j',
  (lineEnd) => {
    const cwd = scratch();
    cpSync(reference('atari'), join(cwd, 'dd'), { recursive: true });
    writeFileSync(join(cwd, 's.c'), source.replaceAll('\n', lineEnd));
    const cc = 'run --disk dd=dd --env CLIB=/dd/LIB --env CDEF=/dd/DEFS dd/CMDS/cc -q s.c';
    expect(os9kit(cc.split(' '), { cwd })).toMatchObject({ status: 0, stderr: '' });
    expect(os9kit(['run', 'dd/CMDS/s'], { cwd })).toMatchObject({
      status: 0,
      stdout: '7.500000\n',
    });
  },
);
