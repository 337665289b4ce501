import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, describe, expect, it } from 'vitest';
import { identificationLayout } from '../../src/media/identification.js';
import { formatImage } from '../../src/rbf/format.js';
import { withVolume } from '../../src/rbf/location.js';
import { encodeName } from '../../src/rbf/names.js';
import { assembleModule } from '../support/assemble.js';
import { launcher, os9kit, projectRoot, scratch } from '../support/cli.js';
import { hasFuse, tool } from '../support/needs.js';
import { dump, filesIn, imageDisk, noise } from '../support/sample-images.js';
import { sampleFiles, sampleVolume } from '../support/sample-images.js';

const mounts = [];
const isMounted = (folder) => fs.statSync(folder).dev !== fs.statSync(dirname(folder)).dev;

afterEach(() => {
  for (const { folder, child } of mounts.splice(0)) {
    child?.kill('SIGKILL');
    spawnSync('fusermount', ['-uz', folder]);
  }
});

/** Mounts at `mnt $x` in `cwd`. `end` gives the exit status and what it wrote to standard error. */
async function mount(image, flags = [], cwd = scratch()) {
  const folder = join(cwd, 'mnt $x');
  fs.mkdirSync(folder);
  const child = spawn(process.execPath, [launcher, 'mount', ...flags, image, folder]);
  mounts.push({ folder, child });
  let notes = '';
  child.stderr.on('data', (text) => (notes += text));
  const closed = once(child, 'close');
  await Promise.race([once(child.stdout, 'data'), closed]);
  expect(child.exitCode, notes).toBe(null);
  const shell = (script) => {
    const options = { cwd, env: { ...process.env, M: folder, TZ: 'UTC', LC_ALL: 'C' } };
    const { status, stdout, stderr } = spawnSync('sh', ['-ec', script], options);
    return `${stdout}${stderr}${status === 0 ? '' : `exit ${status}`}`;
  };
  const end = async (signal) => {
    if (signal) child.kill(signal);
    else expect(shell('fusermount -u "$M"')).toBe('');
    return { status: (await closed)[0], notes };
  };
  return { folder, shell, end };
}

const tree = {
  'tree/empty': '',
  'tree/big': noise(300_001),
  'tree/SUB/DEEP/note': 'text\r',
  'tree/SUB/a_name_of_28_characters.text': noise(5000),
};
const blank = (size = 4 << 20) => dump(sampleVolume({ size }, {}));
const cleanEnd = { status: 0, notes: '' };

function expectIntact(image) {
  const { status, stdout } = os9kit(['dcheck', image]);
  expect([status, stdout]).toEqual([0, expect.not.stringMatching(/leak|in no file/)]);
}

describe.skipIf(!hasFuse())('a real mount', () => {
  it('is read-only by default, and ends on a signal', async () => {
    const bytes = sampleVolume();
    const image = dump(bytes);
    const { folder, shell, end } = await mount(image);
    expect(fs.readdirSync(folder)).toEqual(Object.keys(sampleFiles));
    expect(fs.readFileSync(join(folder, 'LONG'))).toEqual(sampleFiles.long);
    expect(shell('stat -c "%a %s %y" "$M/note"')).toMatch(/^644 6 1995-06-01 00:00:00/);
    expect(shell('touch "$M/new"')).toContain('Read-only file system');
    const stillOpen = fs.openSync(join(folder, 'odd'));
    expect(await end('SIGINT')).toEqual(cleanEnd);
    expect(() => fs.readSync(stillOpen, Buffer.alloc(1))).toThrow('ENOTCONN');
    expect(isMounted(folder)).toBe(false);
    expect(fs.readFileSync(image).equals(bytes)).toBe(true);
    expect(fs.readdirSync(dirname(image))).toEqual(['dump']);
  });

  it.skipIf(!tool('rsync'))('serves cp -r, diff -r, tar and rsync', async () => {
    const image = blank();
    const { shell, end } = await mount(image, ['--write'], scratch(tree));
    const script = `
      touch -d '1991-02-03 04:05' tree/big; chmod 751 tree/big
      cp -r tree "$M/copied"; diff -r tree "$M/copied"
      tar cf - tree | tar xf - -C "$M"; diff -r tree "$M/tree"
      tar cf - tree/big | tar xGf - -C "$M/copied"; test ! "$M/copied/tree/big" -nt tree/big
      rsync -a tree/ "$M/synced"; diff -r tree "$M/synced"
      echo more >> tree/SUB/DEEP/note; rm tree/empty
      rsync -a --delete tree/ "$M/synced"; diff -r tree "$M/synced"
      tar cf - -C "$M" synced | tar xf -; diff -r tree synced
      rm -r "$M/copied"; ls "$M"; stat -c '%a %y' "$M/synced/big"`;
    expect(shell(script)).toBe('synced\ntree\n711 1991-02-03 04:05:00.000000000 +0000\n');
    expect(await end()).toEqual(cleanEnd);
    const big = withVolume(image, {}, (volume) => volume.readFile('tree/big'));
    expect(tree['tree/big'].equals(big)).toBe(true);
    expectIntact(image);
  });

  it("serves an editor's save by rename, also through names that RBF cannot hold", async () => {
    const image = dump(sampleVolume());
    const { shell, end } = await mount(image, ['--write']);
    const script = `cd "$M"
      sed -i s/hello/one/ note
      mv note note~; echo two > note; cat note~ note; ls; rm note~
      echo three > .goutputstream-A1B2C3; mv .goutputstream-A1B2C3 note
      exec 3< odd; rm odd; wc -c <&3; exec 3<&-`;
    expect(shell(script)).toBe('one\rtwo\nlong\nnote\nnote~\nodd\n777\n');
    expect(await end('SIGTERM')).toEqual(cleanEnd);
    expect(filesIn(image)).toEqual({ long: sampleFiles.long, note: Buffer.from('three\n') });
    expectIntact(image);
  });

  it('refuses bad names and a full disk, and stays sound', async () => {
    const image = blank(256 << 10);
    const { shell, end } = await mount(image, ['--write'], scratch(tree));
    expect(shell('touch "$M/a b"')).toContain('Invalid argument');
    expect(shell('mkdir "$M/d"; touch "$M/d\\\\x"')).toContain('Invalid argument');
    expect(shell('cp tree/big "$M"')).toContain('No space left');
    expect(shell('ln -s big "$M/link"')).toContain('not permitted');
    expect(shell('touch "$M/d/x"; rmdir "$M/d"')).toContain('not empty');
    expect(shell('exec 3< "$M/big"; rm "$M/BIG"')).toContain('busy');
    expect(shell('rm "$M/big"; touch "$M/d/x~"')).toBe('');
    const { notes } = await end();
    expect(notes).toContain('a b: a name cannot hold " "');
    expect(notes).toMatch(/,d\/x_\$\w{8}: is the name that "x~" keeps/);
    expectIntact(image);
  });

  it('makes a module executable, and saves an ImageDisk file as it goes', async () => {
    const image = dump(imageDisk(sampleVolume({ preset: 'atari' }), {}));
    const program = assembleModule(' psect p,$101,$8000,1,0,start\nstart rts\n ends\n');
    const { shell, end } = await mount(image, ['--write'], scratch({ program }));
    expect(shell('chmod 644 program; cp program "$M"; stat -c %a "$M/program"')).toBe('755\n');
    expect(filesIn(image).program.equals(program)).toBe(true);
    expect(await end('SIGHUP')).toEqual(cleanEnd);
  });

  it('stays up while a 1 GB volume is listed over and over', async () => {
    const image = join(scratch(), 'large.img');
    formatImage(image, { size: 1 << 30 }, (volume) =>
      volume.transaction(() => {
        for (let index = 0; index < 200; index++) volume.writeFile(`f${index}`, noise(index));
      }),
    );
    const { shell, end } = await mount(image, ['--write']);
    const script = 'for round in $(seq 10); do df "$M" >/dev/null; ls -l "$M" | wc -l; done';
    expect(shell(script)).toBe('201\n'.repeat(10));
    expect(await end()).toEqual(cleanEnd);
  });

  it('shows what it can of a damaged volume, whose root also holds itself', async () => {
    const bytes = sampleVolume();
    const entry = (name) => bytes.indexOf(encodeName(name));
    bytes.writeUInt32BE(identificationLayout.read(bytes).rootSector, entry('note') + 28);
    bytes.writeUInt32BE(0xffffff, entry('odd') + 28);
    bytes.set(encodeName('../x'), entry('long'));
    const { shell, end } = await mount(dump(bytes));
    const printed = shell('cd "$M"; wc -c ..*x; find . || true');
    expect(printed).toMatch(/^20001 \.\.\u2215x\n[^]*loop detected/);
    expect(shell('cat "$M/odd"')).toContain('Input/output error');
    expect((await end()).notes).toContain('odd: its descriptor, sector 16777215, is out of range');
  });

  it('goes to the background once it is mounted', () => {
    const [image, folder] = [blank(), scratch()];
    mounts.push({ folder });
    expect(os9kit(['mount', '--background', '--write', image, folder]).status).toBe(0);
    fs.writeFileSync(join(folder, 'one'), '1');
    spawnSync('fusermount', ['-u', folder]);
    expect(os9kit(['makdir', `${image},two`]).status).toBe(0);
    expect(withVolume(image, {}, (volume) => volume.list().length)).toBe(2);
  });

  it('says what is wrong with the folder or the volume', () => {
    const failure = (...words) => os9kit(['mount', '--background', ...words]);
    const crossed = sampleVolume();
    crossed.fill(0, 256, 264);
    const folder = scratch();
    mounts.push({ folder });
    expect(failure(blank(), scratch({ file: '' })).stderr).toContain('is not an empty folder');
    expect(failure(blank(), join(folder, 'none'))).toMatchObject({ status: 2, stdout: '' });
    expect(failure('--write', dump(crossed), folder).stderr).toContain('dcheck');
  });
});

it.skipIf(process.platform !== 'linux')('says what to install when the binding is absent', () => {
  const copy = scratch();
  for (const part of ['bin', 'dist']) {
    fs.cpSync(join(projectRoot, part), join(copy, part), { recursive: true });
  }
  const words = [join(copy, 'bin/os9kit.js'), 'mount', blank(), scratch()];
  const { status, stderr } = spawnSync(process.execPath, words, { env: {}, timeout: 60_000 });
  expect([status, String(stderr)]).toEqual([2, expect.stringContaining('libfuse-dev')]);
});
