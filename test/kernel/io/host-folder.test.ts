import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { HostFolder } from '../../../src/kernel/io/rbf/host-folder.js';
import { decodeEntries, encodeEntry } from '../../../src/rbf/directory.js';
import { scratch } from '../../support/cli.js';
import { assembleFile, conformanceFolder } from '../harness.js';
import { guest, run } from '../run/support.js';

const results = (body, options) =>
  run(guest(body), options).lines.map((line) => line.split(/: | = /).at(-1));
const content = (...path) => fs.readFileSync(join(...path), 'latin1');

function open(files) {
  const folder = scratch(files);
  const disk = new HostFolder(folder, true, false);
  const sectorOf = (...names) =>
    names.reduce((sector, name) => disk.lookup(sector, name).sector, disk.rootSector);
  const directory = (...names) => disk.open(sectorOf(...names));
  const namesIn = (...names) =>
    decodeEntries(directory(...names).read(0, 4096)).map(({ name }) => name);
  return { folder, disk, sectorOf, directory, namesIn };
}

describe('a host folder', () => {
  it.each(['pathlists', 'locks'])('prints the transcript of %s as a real disk does', (name) => {
    const folder = scratch({ [`CMDS/${name}`]: assembleFile(`${name}.a`) });
    const comparable = (lines) => lines.filter((line) => !/@.*\]|^exit|^$/.test(line));
    expect(comparable(run(join(folder, 'CMDS', name), { folder }).lines)).toEqual(
      comparable(content(conformanceFolder, `${name}.out`).split('\n')),
    );
  });

  it('lists only names that OS-9 can have, and keeps the places of entries', () => {
    const { disk, namesIn } = open({ b: '', a: '', c: '', 'x-y': '', ['n'.repeat(29)]: '', é: '' });
    expect(namesIn()).toEqual(['..', '.', 'a', 'b', 'c']);
    disk.delete(disk.rootSector, 'B');
    expect(namesIn()).toEqual(['..', '.', 'a', '', 'c']);
    disk.makeDirectory(disk.rootSector, 'New', {});
    expect(namesIn()).toEqual(['..', '.', 'a', 'New', 'c']);
  });

  it('matches names without case, the exact one first', () => {
    const folder = scratch({ 'Sub/Note': 'upper', 'Sub/note': 'lower' });
    const read = (name) => ` open "",Read_,"${name}"\n get I$Read,"",9\n`;
    const seen = results(['sub/note', 'SUB/Note', 'sub/NOTE'].map(read).join(''), { folder });
    const expected = fs.readdirSync(join(folder, 'Sub')).length === 2 ? '[upper]' : '[lower]';
    expect(seen.filter((text) => text !== 'ok')).toEqual(['[lower]', expected, expected]);
  });

  it('renames a file whose entry is rewritten, but never over another', () => {
    const { folder, disk, directory, sectorOf } = open({ a: 'A', b: 'B' });
    const { position, sector } = disk.lookup(sectorOf(), 'a');
    expect(() => directory().write(position, encodeEntry('B', sector))).toThrow(/E\$CEF/);
    expect(() => directory().write(position, encodeEntry('../a', sector))).toThrow(/E\$BPNam/);
    expect(() => directory().write(position, Uint8Array.of(0))).toThrow(/E\$Write/);
    expect(() => directory().write(position, encodeEntry('a', sectorOf('b')))).toThrow(/E\$Write/);
    directory().write(position, encodeEntry('c', sector));
    expect([content(folder, 'b'), content(folder, 'c')]).toEqual(['B', 'A']);
  });

  it('moves a file that takes the place of an empty one, as mv does it', () => {
    const { folder, disk, directory, sectorOf } = open({ old: 'text', 'sub/new': '' });
    const [from, to] = [disk.lookup(sectorOf(), 'old'), disk.lookup(sectorOf('sub'), 'new')];
    directory('sub').write(to.position, encodeEntry('new', from.sector));
    directory().write(from.position, encodeEntry('old', to.sector));
    disk.delete(sectorOf(), 'old');
    expect([fs.readdirSync(folder), content(folder, 'sub/new')]).toEqual([['sub'], 'text']);
  });

  it('carries write and execute permission and the date over to the host', () => {
    const { folder, disk, sectorOf } = open({ a: '' });
    const modified = new Date('1999-12-31T23:59Z');
    disk.setMetadata(sectorOf('a'), { attributes: 0x05, modified });
    const { mode, mtime } = fs.statSync(join(folder, 'a'));
    expect([mode & 0o722, mtime]).toEqual([0o500, modified]);
  });
});

describe('line ends in a host folder', () => {
  const text = 'a\r\nb\nc\r';
  const read = (call, name) => ` open "",Read_,"${name}"\n${` get ${call},"",80\n`.repeat(3)}`;

  it('are converted by I$ReadLn, and left by I$Read', () => {
    const folder = scratch({ note: text });
    expect(results(read('I$ReadLn', 'note'), { folder })).toEqual(['ok', '[a|]', '[b|]', '[c|]']);
    expect(results(read('I$Read', 'note'), { folder })[1]).toBe('[a|^Jb^Jc|]');
  });

  it.each([
    ['s.c', text, false],
    ['Makefile', `\ufeff${text}`, false],
    ['S.A', Buffer.from(`\ufeff${text}`, 'utf16le'), false],
    ['note', text, true],
  ])('are converted throughout in %s, which stays as it is', (name, saved, asText) => {
    const folder = scratch({ [name]: saved });
    expect(results(read('I$Read', name), { folder, text: asText })[1]).toBe('[a|b|c|]');
    expect(fs.readFileSync(join(folder, name))).toEqual(Buffer.from(saved));
  });

  it("are the host's in what the guest writes, on request and for text only", () => {
    const write = (name, text) => ` create "",Write_,3,"${name}"\n put I$Write,"",4,"${text}"\n`;
    const folder = scratch({ 'old.c': 'a\n' });
    results(write('plain', 'a|b|'), { folder });
    results(' open "",Write_+Append_,"old.c"\n put I$Write,"",2,"b|"', { folder });
    results(write('text', 'a|b|') + write('binary', 'a|^A|'), { folder, text: true });
    expect(['plain', 'old.c', 'text', 'binary'].map((name) => content(folder, name))).toEqual([
      'a\rb\r',
      'a\nb\n',
      'a\nb\n',
      'a\r\x01\r',
    ]);
  });
});

describe('the way out of a host folder', () => {
  function fenced() {
    const outside = scratch({
      secret: 'secret',
      'jail/inside': 'inside',
      'jail/sub/x': '',
      'jail2/y': '',
    });
    const folder = join(outside, 'jail');
    const links = {
      up: '..',
      leak: '../secret',
      dangling: '../new',
      next: '../jail2',
      loop: 'loop',
    };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, join(folder, name));
    fs.symlinkSync('../inside', join(folder, 'sub/secret'));
    return { outside, folder };
  }

  it('is closed to dots and links', () => {
    const { outside, folder } = fenced();
    const paths = [
      '../secret',
      '.../secret',
      '/dd/../secret',
      'up/secret',
      'leak',
      'next/y',
      'loop',
    ];
    const tries = paths.flatMap((path) => [
      ` probe Read_,"${path}"`,
      ` named I$Delete,0,"${path}"`,
    ]);
    expect(new Set(results(tries.join('\n'), { folder }))).toEqual(new Set(['error 216']));
    const creations = ' create "",Write_,3,"dangling"\n named I$MakDir,0,"dangling"\n';
    const seen = results(`${creations} create "",Write_,3,"../made"`, { folder });
    expect(seen).toEqual(['error 218', 'error 218', 'ok']);
    expect(fs.readdirSync(outside)).toEqual(['jail', 'jail2', 'secret']);
  });

  it('lets a link inside be followed, until a move makes it lead out', () => {
    const { outside, folder } = fenced();
    fs.writeFileSync(join(outside, 'inside'), 'outside');
    const disk = new HostFolder(folder, true, false);
    const { sector } = disk.lookup(disk.lookup(disk.rootSector, 'sub').sector, 'secret');
    const file = disk.open(sector);
    expect(Buffer.from(file.read(0, 9)).toString()).toBe('inside');
    const root = disk.open(disk.rootSector);
    root.write(root.size, encodeEntry('moved', sector));
    expect(() => disk.open(sector)).toThrow(/E\$FNA/);
    expect(() => file.write(0, Uint8Array.of(1))).toThrow(/E\$FNA/);
    file.close();
  });
});
