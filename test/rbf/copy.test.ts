import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { formatAttributes } from '../../src/rbf/attributes.js';
import { hostName } from '../../src/rbf/copy-out.js';
import { copy, copyFrom, copyInto } from '../../src/rbf/copy.js';
import { encodeEntry } from '../../src/rbf/directory.js';
import { withVolume } from '../../src/rbf/location.js';
import { toOs9Text } from '../../src/rbf/text.js';
import { createDescriptor } from '../../src/module/create.js';
import { scratch } from '../support/cli.js';
import { newVolume, noise, reopen, saved, sha256, treeOf } from './support.js';

const recursive = { recursive: true };
const namesIn = (folder) => fs.readdirSync(folder, recursive).sort();
const pathsOf = (image) => Object.keys(withVolume(image, {}, treeOf));
const hashOf = (path) => sha256(fs.readFileSync(path));

describe('into an image', () => {
  const source = () => join(scratch({ 'src/a': 'a', 'src/SUB/b': 'b' }), 'src');

  it.each([
    ['', '', ['src', 'src/SUB', 'src/SUB/b', 'src/a']],
    ['/', '', ['src', 'src/SUB', 'src/SUB/b', 'src/a']],
    ['/.', '', ['SUB', 'SUB/b', 'a']],
    ['/*', '/', ['SUB', 'SUB/b', 'a']],
    ['', 'NEW', ['NEW', 'NEW/SUB', 'NEW/SUB/b', 'NEW/a']],
    ['/a', 'other', ['other']],
  ])('src%s to "%s" goes where cp would put it', (suffix, target, paths) => {
    const image = saved(newVolume());
    copy([source() + suffix], `${image},${target}`, recursive);
    expect(pathsOf(image)).toEqual(paths);
  });

  it('gives a module execute permission, and other files none', () => {
    const folder = scratch({ module: createDescriptor('nil', 'scf', {}), text: 'text' });
    const volume = newVolume();
    copyInto(volume, `${folder}/.`, '', recursive);
    const attributes = volume.list().map((file) => formatAttributes(file.attributes));
    expect(attributes).toEqual(['--e-rewr', '----r-wr']);
  });

  it('changes neither the length nor LSN 0 of a raw image', () => {
    const image = saved(newVolume());
    const before = fs.readFileSync(image);
    copy([join(source(), 'a')], `${image},`);
    const after = fs.readFileSync(image);
    expect([after.length, after.subarray(0, 256)]).toEqual([
      before.length,
      before.subarray(0, 256),
    ]);
  });

  it.each([
    [{ 'z-z': '', 'z z': '' }, /z z: a name cannot hold " ".*and 1 more name/],
    [{ ['z'.repeat(29)]: '' }, /29 characters; 28 fit/],
    [{ zé: '' }, /cannot hold "é"/],
    [{ Zed: '', zed: '' }, /zed: would have the same name as .*Zed/],
    [{ z: noise(300_000) }, /disk.img,z: disk full/],
    [{ old: 'new' }, /already exists; --force/],
    [{ 'old/x': '' }, /is a file, unlike/],
  ])('leaves the image untouched when a late file fails (%#)', (files, message) => {
    const volume = newVolume();
    volume.create('old');
    const image = saved(volume);
    fs.utimesSync(image, 1000, 1000);
    const folder = scratch({ first: noise(5000), ...files });
    expect(() => copy([`${folder}/.`], `${image},`, recursive)).toThrow(message);
    expect([hashOf(image), fs.statSync(image).mtimeMs]).toEqual([sha256(volume.device.bytes), 1e6]);
  });

  it('replaces with force, and keeps the owner and attributes', () => {
    const volume = newVolume();
    volume.create('A', { owner: { group: 3, user: 4 }, attributes: 3 });
    copyInto(volume, join(source(), 'a'), '', { force: true });
    expect(volume.list()).toMatchObject([{ size: 1, owner: { group: 3, user: 4 }, attributes: 3 }]);
  });

  it('leaves out the image itself, and refuses a loop of links', () => {
    const image = saved(newVolume());
    fs.writeFileSync(join(dirname(image), 'note'), '');
    copy([`${dirname(image)}/.`], `${image},`, recursive);
    expect(pathsOf(image)).toEqual(['note']);
    const folder = source();
    fs.symlinkSync('..', join(folder, 'SUB/up'));
    expect(() => copy([folder], `${image},`, recursive)).toThrow('a link leads back');
  });

  it('makes the same bytes from the same files under SOURCE_DATE_EPOCH', () => {
    vi.stubEnv('SOURCE_DATE_EPOCH', '1700000000');
    const [one, other] = [1e6, 1e9].map((date) => {
      const [folder, image] = [source(), saved(newVolume())];
      fs.utimesSync(join(folder, 'a'), date, date);
      copy([folder], `${image},`, recursive);
      return hashOf(image);
    });
    vi.unstubAllEnvs();
    expect(one).toBe(other);
  });

  it('does not overwrite an image because its comma was forgotten', () => {
    const [image, file] = [saved(newVolume()), join(source(), 'a')];
    expect(() => copy([file], image, { force: true })).toThrow('is a disk image');
    expect(() => copy([file], `${file}2`)).toThrow('neither');
  });
});

function stocked(options = {}) {
  const volume = newVolume(options);
  const metadata = { owner: { group: 1, user: 2 }, modified: new Date('1989-05-06T07:08Z') };
  volume.makeDirectory('DIR');
  volume.writeFile('DIR/first', noise(3000, 1), { ...metadata, attributes: 0x25 });
  volume.writeFile('DIR/second', noise(30_000, 2));
  volume.writeFile('DIR/third', noise(100, 3));
  volume.setMetadata('DIR', metadata);
  return volume;
}

describe('between images', () => {
  it('carries over attributes, owners and dates to another geometry', () => {
    const volume = stocked();
    const target = saved(newVolume({ sectorSize: 1024, clusterSize: 2 }));
    copy([`${saved(volume)},`], `${target},`, recursive);
    const describe = (one) =>
      [...one.walk()].map(({ path, attributes, owner, modified }) => [
        path,
        attributes,
        owner,
        modified,
      ]);
    expect(withVolume(target, {}, describe)).toEqual(describe(volume));
    expect(withVolume(target, {}, treeOf)).toEqual(treeOf(volume));
  });

  it("keeps the source open until the caller's transaction commits", () => {
    const [source, target] = [stocked(), newVolume()];
    target.transaction(() => copyInto(target, `${saved(source)},DIR`, '', recursive));
    expect(treeOf(reopen(target))).toEqual(treeOf(source));
  });

  it('copies within one image, but not into itself', () => {
    const image = saved(stocked());
    copy([`${image},dir/*D`], `${image},`);
    const tree = withVolume(image, {}, treeOf);
    expect([tree.second, tree.third]).toEqual([tree['DIR/second'], tree['DIR/third']]);
    expect(() => copy([`${image},DIR`], `${image},DIR/COPY`, recursive)).toThrow('itself');
  });
});

describe('out of an image', () => {
  it('keeps dates and execute permission, and overwrites only with force', () => {
    const [volume, folder] = [stocked(), scratch({ 'DIR/third': 'mine' })];
    expect(() => copyFrom(volume, '', folder, recursive)).toThrow('third: already exists');
    expect(namesIn(folder)).toEqual(['DIR', 'DIR/third']);
    copyFrom(volume, '', folder, { recursive: true, force: true });
    const { mtime, mode } = fs.statSync(join(folder, 'DIR/first'));
    expect([mtime, mode & 0o100]).toEqual([new Date('1989-05-06T07:08Z'), 0o100]);
    expect(hashOf(join(folder, 'DIR/third'))).toBe(sha256(noise(100, 3)));
  });

  it('keeps every name inside the target folder', () => {
    const volume = stocked();
    const entries = volume.open('DIR');
    ['../../escape', '...', '/etc\\x\x1b'].forEach((name, index) => {
      entries.write(64 + 32 * index, encodeEntry(name, 0).subarray(0, 29));
    });
    const folder = scratch();
    copyFrom(reopen(volume), 'DIR', join(folder, 'out'), recursive);
    const names = ['%2E%2E%2E', '%2Fetc%5Cx%1B', '..%2F..%2Fescape'];
    expect(namesIn(folder)).toEqual(['out', ...names.map((name) => `out/${name}`)]);
    expect(['aux.c', 'name.'].map((name) => hostName(name, 'win32'))).toEqual([
      '%61ux.c',
      'name%2E',
    ]);
  });

  it('does not write through a link in the target folder', () => {
    const [folder, elsewhere] = [scratch(), scratch()];
    fs.symlinkSync(elsewhere, join(folder, 'DIR'));
    expect(() => copyFrom(stocked(), '', folder, { recursive: true, force: true })).toThrow(
      'is a link',
    );
    expect(namesIn(elsewhere)).toEqual([]);
  });

  it('saves what a cut-off image holds, and lists the rest', () => {
    const volume = stocked({ clusterSize: 32 });
    const { sector } = volume.stat('DIR/second');
    const [image, folder] = [saved(volume, (sector + 11) * 256), scratch()];
    expect(() => copy([`${image},DIR/second`], folder)).toThrow('cut off; copy -r saves');
    expect(namesIn(folder)).toEqual([]);
    const { files, losses } = copy([`${image},`], folder, recursive);
    expect(files).toBe(1);
    expect(losses.join('\n')).toMatch(
      /third: sector \d+ lies past the end.*\n.*second.*2560 bytes saved/,
    );
    expect(namesIn(folder)).toEqual(['DIR', 'DIR/first', 'DIR/second.partial']);
    expect(hashOf(join(folder, 'DIR/second.partial'))).toBe(
      sha256(noise(30_000, 2).subarray(0, 2560)),
    );
    const target = saved(newVolume());
    expect(copy([`${image},`], `${target},`, recursive).losses).toEqual(losses);
    expect(pathsOf(target)).toEqual(namesIn(folder));
  });

  it.each([
    ['root', '', ['sector11', 'sector11/first', 'sector11/second', 'sector11/third']],
    ['directory', 'DIR', ['sector152', 'sector20', 'sector33']],
  ])('saves the files of a wiped %s under their sector numbers', (_, path, names) => {
    const [volume, folder] = [stocked(), scratch()];
    volume.device.write(volume.stat(path).sector * 256, new Uint8Array(256));
    expect(copyFrom(reopen(volume), '', folder, recursive)).toMatchObject({ files: 3 });
    expect(namesIn(join(folder, 'LOST.FOUND'))).toEqual(names);
  });

  it('ends on a directory that holds itself', () => {
    const volume = stocked();
    volume.open('DIR').write(160, encodeEntry('again', volume.stat('DIR').sector));
    const folder = scratch();
    expect(copyFrom(volume, '', folder, recursive).losses).toEqual([
      'disk,DIR/again: leads to the directory /DIR again',
    ]);
    expect(namesIn(folder)).toEqual(['DIR', 'DIR/first', 'DIR/second', 'DIR/third']);
  });
});

describe('as text', () => {
  const text = 'é one\ntwo\n';
  const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');

  it.each([
    ['LF', text],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['a byte-order mark', `\uFEFF${text}`],
    ['a DOS end mark', `${text}\x1a`],
    ['UTF-16', utf16],
    ['UTF-16 without a mark', utf16.subarray(2)],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
  ])('a file with %s goes in with CR and comes out with LF', (_, content) => {
    const [volume, folder] = [newVolume(), scratch({ file: content })];
    copyInto(volume, join(folder, 'file'), '', { text: true });
    expect(Buffer.from(volume.readFile('file')).toString()).toBe('é one\rtwo\r');
    copyFrom(volume, 'file', join(folder, 'back'), { text: true });
    expect(fs.readFileSync(join(folder, 'back'), 'utf8')).toBe(text);
  });

  it('a binary file stays as it is', () => {
    const binary = Uint8Array.of(0x41, 0, 0x0a, 0, 1, 0, 0x0d, 0);
    const [volume, folder] = [newVolume(), scratch({ binary })];
    copyInto(volume, join(folder, 'binary'), '', { text: true });
    copyFrom(volume, 'binary', join(folder, 'back'), { text: true });
    expect([sha256(volume.readFile('binary')), hashOf(join(folder, 'back'))]).toEqual([
      sha256(binary),
      sha256(binary),
    ]);
  });
});

it('drops DOS end marks only from the end of a text', () => {
  const text = toOs9Text(Buffer.from('one\x1atwo\r\n\x1a\x1a'));
  expect(Buffer.from(text).toString()).toBe('one\x1atwo\r');
});

it.skipIf(!fs.existsSync('/proc/version'))('copies a file that does not tell its size', () => {
  const volume = newVolume();
  copyInto(volume, '/proc/version', '');
  expect(sha256(volume.readFile('version'))).toBe(hashOf('/proc/version'));
});
