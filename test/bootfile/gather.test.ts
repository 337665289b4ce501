import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseList } from '../../src/bootfile/bootlist.js';
import { gatherBoot, padBoot, readBootlist } from '../../src/bootfile/gather.js';
import { installBoot } from '../../src/bootfile/install.js';
import { guestModule } from '../../src/guest/modules.js';
import { formatImage } from '../../src/rbf/format.js';
import { scratch } from '../support/cli.js';
import { listForms } from '../support/list-forms.js';
import { mutationsOf, unlessRefused } from '../support/mutations.js';
import { ascii, joined } from '../support/sample-modules.js';

const port = scratch({
  'LISTS/near': 'a',
  'LISTS/both': 'b',
  'LISTS/rbf/a-folder': '',
  both: 'not this one',
  rbf: 'c',
  'CMDS/Objs/far': 'd',
  'with blank': 'e',
  'more/extra': 'f',
});
const list = join(port, 'LISTS/boot.bl');

formatImage(join(port, 'old.img'), { size: 1 << 18 }, (volume) => {
  volume.makeDirectory('CMDS/BOOTOBJS', { parents: true });
  volume.writeFile('CMDS/shell', ascii('g'));
  volume.writeFile('CMDS/BOOTOBJS/kernel', ascii('h'));
  volume.writeFile('CMDS/BOOTOBJS/list', ascii('KERNEL\rshell\r/d0/CMDS/shell\r../shell\r'));
  installBoot(volume, ascii('boot'));
});

function gathered(text, options) {
  writeFileSync(list, text);
  return gatherBoot(readBootlist(list), options);
}
const textOf = ({ bytes }) => Buffer.from(bytes).toString();

it.each(Object.keys(listForms))('reads a list saved with %s', (form) => {
  const lines = ['* Größe', 'near', '', '  * near', 'both', 'rbf', 'CMDS/Objs/far'];
  const boot = gathered(listForms[form](lines), { variables: { HERE: '.' } });
  expect(textOf(boot)).toBe('abcd');
  expect(boot.parts.map(({ line, offset }) => [line, offset])).toEqual([
    [2, 0],
    [5, 1],
    [6, 2],
    [7, 3],
  ]);
});

it('takes quoted names, more folders and modules from memory', () => {
  const options = { folders: [join(port, 'more')], modules: new Map([['Near', ascii('!')]]) };
  expect(textOf(gathered('"with blank" comment\nextra\nnear', options))).toBe('ef!');
});

it('looks in the current folder first', () => {
  expect(textOf(gathered('both', { base: port }))).toBe('not this one');
});

it('takes builtin modules', () => {
  expect(gathered('builtin:console\nBUILTIN:Disk').bytes).toEqual(
    joined(guestModule('console'), guestModule('disk')),
  );
});

it('takes a file or the boot of another image', () => {
  expect(textOf(gathered('OLD.IMG,cmds\\shell\nold.img'))).toBe('gboot');
});

it('reads a list in an image against its folders there', () => {
  expect(textOf(gatherBoot(readBootlist(join(port, 'old.img,CMDS/BOOTOBJS/list'))))).toBe('hggg');
});

it('reports every entry that it cannot read, with its line', () => {
  const failing = () =>
    gathered('gone\nnear\n$(UNSET)/x\nbuiltin:x\nold.img,gone', { variables: {} });
  expect(failing).toThrow(
    /bl:1: gone: no such file in .*bl:3: .* UNSET is not set.*bl:4: builtin:x.*bl:5: .*old.img,gone/,
  );
});

it('refuses a binary file as a list', () => {
  expect(() => parseList(ascii('J\xfc\0\x01\0\0'), 'boot')).toThrow('boot: is a binary file');
});

it('pads with $FF, and never cuts', () => {
  expect(padBoot(ascii('ab'), 4)).toEqual(ascii('ab\xff\xff'));
  expect(() => padBoot(ascii('ab'), 1)).toThrow('1 byte longer');
});

it('gives a boot or an error for any damaged list', () => {
  fc.assert(
    fc.property(
      mutationsOf(ascii('* list\nnear\n"with blank"\nold.img,CMDS/shell\n$(A)/both\n')),
      (text) => {
        const boot = unlessRefused(() => gathered(text, { variables: { A: '.' } }));
        if (boot) expect(boot.bytes).toHaveLength(boot.parts.length);
      },
    ),
  );
});
