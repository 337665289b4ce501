import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { bootTest } from '../../src/boottest/boot-test.js';
import { gatherBoot, readBootlist } from '../../src/bootfile/gather.js';
import { installBoot } from '../../src/bootfile/install.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { scanModules } from '../../src/module/scan.js';
import { formatVolume } from '../../src/rbf/format.js';
import { reference } from '../support/needs.js';
import { hasRealOs9, realBootfile, realSystemDisk, runOnRealOs9 } from '../support/real-os9.js';
import { alikeOnBothTiers } from '../support/tiers.js';

describe.skipIf(!hasRealOs9('v2.3'))('the real V2.3 system', () => {
  it('boots from a disk and a boot that we made, alike on both tiers', () => {
    const list = join(reference('atari'), 'CMDS/BOOTOBJS/bootlist');
    const { bytes } = gatherBoot(readBootlist(list));
    expect(Buffer.compare(bytes, realBootfile('v2.3'))).toBe(0);
    const volume = realSystemDisk('v2.3');
    installBoot(volume, bytes);
    const steps = [
      { send: 'mdir' },
      { expect: 'kernel' },
      { send: 'dcheck /d0' },
      { expect: 'file structure is intact' },
    ];
    const report = alikeOnBothTiers((translate) =>
      bootTest({ image: volume.device, steps, translate }),
    );
    expect(report).toMatchObject({ passed: true, system: { kernel: 'real', edition: 66 } });
  });
});

describe.each(['v2.3', 'v3.2'])('the drivers under the real %s', (system) => {
  const test = it.skipIf(!hasRealOs9(system));

  test('keep the date, a second disk and ^E', () => {
    const other = formatVolume(new MemoryDevice(new Uint8Array(1 << 20), 'other'));
    const steps = [
      ...['sleep -s 15', 'date', 'copy note /x1/note', 'sleep -s 1000'].map((send) => ({ send })),
      { wait: 1 },
      { keys: '\x05' },
    ];
    const date = new Date('1998-12-31T23:59:50Z');
    const options = { steps, date, files: { note: 'text\r' }, disks: { x1: other.device } };
    const { outputs, report } = runOnRealOs9(system, [], options);
    other.reload();
    expect(outputs[1]).toMatch(/^January 1, 1999 Friday 12:00:0[5-6] am/);
    expect(Buffer.from(other.readFile('note')).toString()).toBe('text\r');
    expect(report.virtualSeconds).toBeLessThan(20);
  });
});

describe.skipIf(!hasRealOs9('v3.2'))('the real V3.2 system', () => {
  const sdk = reference('mwos');
  const shipped = sdk ? readdirSync(join(sdk, 'OS9'), { recursive: true }).sort() : [];
  const paths = (pattern) => shipped.filter((path) => pattern.test(path.replaceAll('\\', '/')));
  const read = (path) => readFileSync(join(sdk, 'OS9', path));
  let disk;
  const boot = (bootfile, options = {}) => {
    disk ??= realSystemDisk('v3.2');
    const steps = [{ send: 'mfree' }, { expect: /free RAM/ }];
    return bootTest({ image: disk.device, bootfile, steps, timeout: 10, ...options });
  };

  it('runs mfree on 18 shipped bootfiles, and gives the true cause for the other 6', () => {
    const bootfiles = paths(/PORTS\/.*(\.bf|NOBUG\/bootfile)$/);
    const failures = bootfiles.flatMap((path) => {
      const { failure } = boot(read(path));
      const cause = failure?.message.includes('waits for a tape') ? 'tape' : failure?.module;
      return failure ? [`${/PORTS.(\w+)/.exec(path)[1]} ${basename(path)}: ${cause}`] : [];
    });
    expect(bootfiles).toHaveLength(24);
    expect(failures.sort()).toEqual([
      'MVME147 viper_tape.bf: shell',
      'MVME162 viper_tape.bf: tape',
      'MVME167 viper_tape.bf: tape',
      'MVME172 viper_tape.bf: mshell',
      'MVME177 viper_tape.bf: tape',
      'QUADS bootfile: mshell',
    ]);
  });

  it.each([
    ['s', 'passed'],
    ['b', 'buddy-allocator'],
  ])('has 18 kernels that end in %s: %s', (allocator, verdict) => {
    const verdicts = paths(new RegExp(`/[ad]ker\\w{3}${allocator}$`)).map((path) => {
      const { failure } = boot(realBootfile('v3.2'), { add: [read(path)], ram: 1 << 20 });
      return failure?.message ?? 'passed';
    });
    expect(verdicts).toEqual(Array(18).fill(expect.stringContaining(verdict)));
  });

  it.each(['000', '030', '040', '060'])('emulates floating point on the %s kernel', (cpu) => {
    const add = paths(new RegExp(`/dker${cpu}s$`)).map(read);
    const commands = ['fixmod -ue=2 CMDS/echo', 'ident -q CMDS/echo'];
    expect(runOnRealOs9('v3.2', commands, { add }).outputs[1]).toMatch(/ed #2 +good crc/);
    const { failure } = runOnRealOs9('v3.2', commands, { add, drop: ['fpu'] }).report;
    expect(failure).toMatchObject({ module: 'csl', cure: expect.stringContaining('fpu module') });
  });

  it.each(['000', '040'])('runs alike on both tiers on the %s kernel', (cpu) => {
    const add = paths(new RegExp(`/dker${cpu}s$`)).map(read);
    const job = (translate) => boot(realBootfile('v3.2'), { add, translate, ram: 1 << 21 });
    expect(alikeOnBothTiers(job).passed).toBe(true);
  });

  it('names the module of a board whose CRC is bad, also when the boot is forced', () => {
    const [path] = paths(/MVME162\/.*\/h0\.bf$/);
    const spoilt = (name) => {
      const bootfile = read(path);
      const { offset, bytes } = scanModules(bootfile).find(
        (module) => module.name.toLowerCase() === name,
      );
      bootfile[offset + bytes.length - 1] ^= 1;
      return bootfile;
    };
    const harmless = ['kernel', 'init', 'fpu', 'tk162'];
    const fatal = ['ioman', 'scf', 'sc162', 'term', 'rbf', 'h0', 'sysgo'];
    const blamed = (name, force) =>
      boot(spoilt(name), { force, timeout: 2, steps: [] }).failure?.module.toLowerCase();
    for (const name of [...harmless, ...fatal]) expect(blamed(name, false)).toBe(name);
    for (const name of harmless) expect(blamed(name, true)).toBeUndefined();
    for (const name of fatal) expect(blamed(name, true)).toBe(name);
  });

  it("does not take mshell's own echo for output", () => {
    const long = `echo >/nil ${'secret '.repeat(30)}`;
    const { outputs } = runOnRealOs9('v3.2', ['setenv TERM vt100', 'mshell', long, 'echo hi']);
    expect(outputs.slice(2)).toEqual(['', 'hi\n']);
  });

  it.each([512, 4096])('formats and checks a disk of %i-byte sectors', (sectorSize) => {
    const other = formatVolume(new MemoryDevice(new Uint8Array(4 << 20), 'other'), { sectorSize });
    const commands = [
      'format /x1 -r -np -nv -v=fresh',
      'y',
      'y',
      'copy CMDS/dir /x1/dir',
      'dcheck /x1',
    ];
    const { outputs } = runOnRealOs9('v3.2', commands, { disks: { x1: other.device } });
    expect(outputs[4]).toContain("'fresh' file structure is intact");
    other.reload();
    expect(other.identification).toMatchObject({
      sectorSize,
      totalSectors: (4 << 20) / sectorSize,
    });
  });

  it("runs a board's boot on the built-in kernel", () => {
    const [path] = paths(/MVME167\/.*\/h0\.bf$/);
    const { failure, system, changes } = boot(read(path), { kernel: 'builtin' });
    expect([failure, system.kernel, system.cpu]).toEqual([undefined, 'builtin', '68040']);
    expect(changes).toContainEqual({
      module: 'kernel',
      action: 'replaced',
      reason: 'built-in kernel',
    });
  });
});
