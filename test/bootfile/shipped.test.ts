// The modules and bootfiles of the reference systems.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseList } from '../../src/bootfile/bootlist.js';
import { checkBoot } from '../../src/bootfile/check.js';
import { gatherBoot, padBoot } from '../../src/bootfile/gather.js';
import { moduleSources } from '../../src/bootfile/sources.js';
import { fixModules } from '../../src/module/fix.js';
import { isGood, looksLikeModule, scanModules } from '../../src/module/scan.js';
import { decodeLines } from '../../src/os9/text-file.js';
import { listForms } from '../support/list-forms.js';
import { reference } from '../support/needs.js';

const [mwos, atari, nitros9] = ['mwos', 'atari', 'nitros9'].map(reference);
const romSize = 0xe0000;

/** Each bootlist with a bootfile that was made from it, and the size that it was padded to. */
function shippedBoots() {
  const boot = (port, list, result, size) => [
    join(mwos, 'OS9', port, list),
    join(mwos, 'OS9', port, 'CMDS/BOOTOBJS', result),
    size,
  ];
  const boards = [
    '68030/PORTS/MVME147',
    '68040/PORTS/MVME162',
    '68040/PORTS/MVME167',
    '68060/PORTS/MVME172',
    '68060/PORTS/MVME177',
  ];
  const fromList = (port, name) => boot(port, `BOOTLISTS/${name}.bl`, `BOOTFILES/${name}.bf`);
  const roms = (port, size) =>
    ['NOBUG', 'ROMBUG'].map((kind) => boot(port, 'BOOTLISTS/rom.bl', `${kind}/bootfile`, size));
  return [
    ...boards.flatMap((port) => ['d0', 'h0', 'viper_tape'].map((name) => fromList(port, name))),
    ...boards.flatMap((port) => roms(port, romSize)),
    fromList(boards[0], 'rom'),
    fromList('CPU32/PORTS/QUADS', 'qe_netboot'),
    ...roms('CPU32/PORTS/QUADS'),
    boot('68000/PORTS/MC328ADS', 'BOOTLIST/rom.bl', 'NOBUG/bootfile'),
    [join(atari, 'CMDS/BOOTOBJS/bootlist'), join(atari, 'OS9Boot')],
  ];
}

function moduleFiles(folder) {
  return readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile())
    .map((path) => new Uint8Array(readFileSync(path)))
    .filter(looksLikeModule);
}

describe.skipIf(!mwos || !atari)('the SDK and the Atari system', () => {
  it.each(Object.keys(listForms))('give their 31 bootfiles from lists saved with %s', (form) => {
    const same = shippedBoots().filter(([list, result, size]) => {
      const entries = parseList(listForms[form](decodeLines(readFileSync(list))), list);
      const { bytes } = gatherBoot(entries, { variables: { HERE: '.' } });
      return readFileSync(result).equals(size ? padBoot(bytes, size) : bytes);
    });
    expect(same).toHaveLength(31);
  });

  it('have warnings in their bootfiles, but no error', () => {
    const boots = shippedBoots()
      .map(([, result]) => result)
      .filter((path) => !dirname(path).endsWith('ROMBUG'));
    const findings = boots.flatMap((path) => checkBoot(readFileSync(path)));
    const count = (name) => findings.filter(({ check }) => check === name).length;
    expect(findings.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect([boots.length, findings.length]).toEqual([25, 21]);
    expect(['owner', 'descriptor-names-absent', 'init-names-absent'].map(count)).toEqual([
      12, 7, 2,
    ]);
  });

  it('have 2,704 good modules, each of which is restored after its CRC and parity are zeroed', () => {
    const files = moduleFiles(join(mwos, '.'));
    const modules = files.flatMap((bytes) => scanModules(bytes));
    expect([files.length, modules.length, modules.every(isGood)]).toEqual([983, 2704, true]);
    for (const bytes of files) {
      const zeroed = bytes.slice();
      const originals = scanModules(zeroed);
      for (const module of originals) module.bytes.fill(0, 0x2e, 0x30).fill(0, -3);
      expect(scanModules(zeroed).map(isGood)).toEqual(originals.map(() => false));
      expect(Buffer.compare(fixModules(zeroed).bytes, bytes), originals[0].name).toBe(0);
    }
  });
});

it.skipIf(!nitros9)('finds the boot track and a sound boot on a real CoCo disk', () => {
  const image = join(nitros9, 'archive/packages/l2upgrade/l2v3d1.dsk');
  const [track, boot] = [...moduleSources(image, { onFault: expect.unreachable })];
  expect(
    scanModules(track.bytes)
      .filter(isGood)
      .map(({ name }) => name),
  ).toEqual(['REL', 'Boot', 'OS9p1']);
  expect(scanModules(boot.bytes)).toHaveLength(38);
  expect(checkBoot(boot.bytes)).toEqual([]);
});
