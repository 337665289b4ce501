import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { deleteAt, moveAt } from '../../src/rbf/delete-and-move.js';
import { withVolume } from '../../src/rbf/location.js';
import { newVolume, noise, saved, sha256, treeOf } from '../rbf/support.js';
import { os9kit, scratch } from '../support/cli.js';

function stocked() {
  const volume = newVolume();
  volume.makeDirectory('SRC');
  volume.writeFile('SRC/main.c', Buffer.from('one\rtwo\r'));
  volume.writeFile('binary', noise(300));
  return volume;
}

/** The path of the volume as `disk.img`, and a way to run a command line beside it. */
function beside(volume) {
  const image = saved(volume);
  return { image, run: (line) => os9kit(line.split(' '), { cwd: dirname(image) }) };
}

it('format overwrites only with --force', () => {
  const cwd = scratch({ 'disk.img': 'precious' });
  const words = ['format', 'disk.img', '--size', '1M', '-c=4', '-v=Work', '--json'];
  expect(os9kit(words, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--force'),
  });
  expect(readFileSync(join(cwd, 'disk.img'), 'utf8')).toBe('precious');
  const { stdout } = os9kit([...words, '--force'], { cwd });
  expect(JSON.parse(stdout)).toMatchObject({ name: 'Work', clusterSize: 4, freeSectors: 4084 });
});

it('dir shows control codes in names as text, and goes on past damage', () => {
  const volume = stocked();
  volume.open('SRC').write(64, Uint8Array.of(0x1b));
  volume.open('').write(96 + 29, Uint8Array.of(0xff));
  const { status, stdout, stderr } = beside(volume).run('dir -r disk.img');
  expect([status, stdout]).toEqual([1, 'SRC/\nSRC/\\x1Bain.c\n']);
  expect(stderr).toMatch(/^disk.img,binary: .*out of range\n$/);
});

it('list converts the line ends of text, and passes other files as they are', () => {
  const { bytes } = beside(stocked()).run('cat disk.img,src/MAIN.C disk.img,binary');
  expect(bytes).toEqual(Buffer.concat([Buffer.from('one\ntwo\n'), noise(300)]));
});

it("attr takes Microware's flags, an owner and a date", () => {
  const { run } = beside(stocked());
  const { stdout } = run(
    'attr disk.img,SRC --recursive -e -npr --owner 7.8 --date 1994-03-27T14:05 --json',
  );
  const changed = { owner: '7.8', modified: '1994-03-27T14:05:00.000Z' };
  expect(JSON.parse(stdout)).toMatchObject([
    { path: 'SRC', attributes: 'd-ew-ewr', ...changed },
    { path: 'SRC/main.c', attributes: '-----ewr', ...changed },
  ]);
  expect(run('attr disk.img,SRC --date 1994-02-30').status).toBe(2);
});

it('dcheck exits 1 on damage, which stops a write until --repair', () => {
  const volume = stocked();
  volume.device.bytes[256 + 1] &= ~0x08;
  const { run } = beside(volume);
  expect(run('dcheck disk.img')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('NOT intact'),
  });
  expect(run('makdir disk.img,NEW')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--repair'),
  });
  expect(run('dcheck --repair disk.img')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('marked as used'),
  });
  expect(run('makdir disk.img,NEW').status).toBe(0);
});

it('copy -r exits 1 when files are lost, and --offset overrules the detection', () => {
  const volume = stocked();
  const { image, run } = beside(volume);
  const cut = volume.device.bytes.subarray(0, volume.stat('binary').sector * 256);
  writeFileSync(image, Buffer.concat([noise(77), cut]));
  expect(run('cp -r --offset 77 disk.img, out')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('binary'),
  });
  expect(readFileSync(join(dirname(image), 'out/SRC/main.c'), 'utf8')).toBe('one\rtwo\r');
});

it('undel --to leaves the image as it is', () => {
  const volume = stocked();
  volume.delete('binary');
  const { image, run } = beside(volume);
  expect(run('undel disk.img,binary --to saved').stdout).toBe('recovered binary\n');
  expect(sha256(readFileSync(join(dirname(image), 'saved/binary')))).toBe(sha256(noise(300)));
  expect(sha256(readFileSync(image))).toBe(sha256(volume.device.bytes));
});

it('deletes all the locations or none, in one image or several', () => {
  const [one, other] = [saved(stocked()), saved(stocked())];
  const locations = [`${one},binary`, `${other},bin*`];
  expect(() => deleteAt([...locations, `${other},SRC`], { only: 'files' })).toThrow('use deldir');
  for (const image of [one, other])
    expect(sha256(readFileSync(image))).toBe(sha256(stocked().device.bytes));
  deleteAt([...locations, `${one},missing`], { force: true });
  expect(Object.keys(withVolume(other, {}, treeOf))).toEqual(['SRC', 'SRC/main.c']);
});

it.each([
  ['SRC/main.c', 'old.c', 'SRC/old.c'],
  ['SRC/main.c', '/old.c', 'old.c'],
  ['SRC/MAIN.C', 'IMAGE,', 'main.c'],
  ['binary', 'src', 'SRC/binary'],
  ['SRC', 'src', 'src/main.c'],
])('renames %s to %s', (source, target, path) => {
  const image = saved(stocked());
  moveAt([`${image},${source}`], target.replace('IMAGE', image), {});
  expect(Object.keys(withVolume(image, {}, treeOf))).toContain(path);
});

it.each([
  ['rename -f disk.img,binary disk.img,SRC/binary disk.img,TO', 'two of the files to move'],
  ['rename disk.img,binary disk.img', 'write "disk.img," to move'],
  ['copy -rf disk.img, .', 'is the image that is being copied from'],
  ['del disk.img', 'the root cannot be deleted'],
  ['format disk.img,SRC --size 1M', 'only a whole image'],
  ['format disk.img -f --preset atari --6809', 'is for the 68K'],
])('refuses %s', (line, cause) => {
  const volume = stocked();
  volume.makeDirectory('TO');
  for (const path of ['SRC/binary', 'disk.img']) volume.writeFile(path, noise(9));
  const { image, run } = beside(volume);
  expect(run(line)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(sha256(readFileSync(image))).toBe(sha256(volume.device.bytes));
});

it("copies into the directory of Microware's -w", () => {
  const { run } = beside(stocked());
  expect(run('copy -w=disk.img,NONE disk.img,binary').status).toBe(2);
  expect(run('copy -w=disk.img,SRC disk.img,binary').status).toBe(0);
  expect(run('dir disk.img,SRC').stdout).toBe('binary\nmain.c\n');
});

it('undel takes the lost letter from a pattern', () => {
  const volume = stocked();
  volume.delete('SRC/main.c');
  expect(beside(volume).run('undel disk.img,SRC/m*.c').stdout).toBe('recovered SRC/main.c\n');
});
