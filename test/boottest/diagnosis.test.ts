import { describe, expect, it } from 'vitest';
import { bootTest } from '../../src/boottest/boot-test.js';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { scanModules } from '../../src/module/scan.js';
import { formatVolume } from '../../src/rbf/format.js';
import { attach, runToy } from '../machine/toy-system.js';
import { bootSmall, kernels, program, smallBoot } from './small-system.js';

describe.for(kernels)('the diagnosis on the $kernel kernel', ({ kernel, isAbsent }) => {
  const test = it.skipIf(isAbsent);
  const after = (command, options) => bootSmall(kernel, [{ send: command }], options);

  test.each([
    ['spin', 'endless loop', 'registers and memory repeat exactly'],
    ['count', 'endless loop', 'no conditional branch'],
    ['poll', 'endless loop', 'repeat'],
    ['work', 'spent budget', 'after 0.3 s of virtual time'],
    ['hang', 'idle', 'waits in F$Sleep'],
  ])('tells that %s is: %s', (command, kind, words) => {
    const message = expect.stringContaining(words);
    expect(after(command).failure).toMatchObject({ kind, module: command, message });
  });

  test('stops at the wall-time budget', () => {
    const { failure } = after('work', { timeout: 1000, wallTimeout: 0.001 });
    expect(failure.message).toContain('0.001 s of real time');
  });

  test('shows where a process died', () => {
    const { failure } = after('crash');
    expect(failure).toMatchObject({ kind: 'process fault', module: 'crash', error: 'E$BusErr' });
    expect(failure.message).toMatch(/^bus error \(E\$BusErr\) on address \$00F00000 in crash\+\$/);
    const { registers, instructions } = failure.site;
    const at = instructions.findIndex(({ address }) => address === registers.pc);
    expect(instructions[at].text).toMatch(/^tst.b +\(a0\)$/);
    expect(instructions[at - 2].text).toMatch(/^moveq +#(42|\$2A),d3$/);
    expect(registers.d[3]).toBe(42);
    expect(failure.calls.join('\n')).toContain('F$Fork(name="crash"');
    expect(failure.console).toContain('$ crash');
  });

  test('keeps the host calls from a program', () => {
    const modules = { crash: program('crash', ' dc.w $AF12') };
    expect(after('crash', { modules }).failure).toMatchObject({ module: 'crash', error: 'E$1010' });
  });

  test('only warns of a fault when the answer to its command is expected, unless strict', () => {
    const steps = [{ expect: '$ ' }, { keys: 'crash\rsay alive\r' }, { expect: 'alive' }];
    const warnings = [expect.stringContaining('bus error')];
    expect(bootSmall(kernel, steps)).toMatchObject({ passed: true, warnings });
    expect(bootSmall(kernel, steps, { strict: true }).failure.kind).toBe('process fault');
  });

  test.each([
    [[{ expect: 'welcome' }, { send: 'crash' }]],
    [[{ send: 'crash' }, { expect: '$ ' }]],
    [[{ send: 'crash' }, { send: 'say alive' }, { expect: 'alive' }]],
  ])('fails for a fault in %j', (steps) => {
    expect(bootSmall(kernel, steps).failure.kind).toBe('process fault');
  });

  test.each([
    ['kernel', 'bad boot', undefined],
    ['init', 'bad boot', undefined],
    ['term', 'panic', 'kernel entered'],
    ['console', 'panic', 'kernel entered'],
    ['scf', 'panic', 'kernel entered'],
    ['dd', 'start-up', 'waiting for input'],
    ['disk', 'start-up', 'waiting for input'],
    ['rbf', 'start-up', 'waiting for input'],
    ['sysgo', 'panic', 'system disk opened'],
    ['shell', 'start-up', 'first program started'],
  ])('names a missing %s', (module, kind, stage) => {
    const report = bootSmall(kernel, [], { modules: { [module]: undefined } });
    expect([report.failure.module, report.failure.kind, report.stage]).toEqual([
      module,
      kind,
      stage,
    ]);
  });

  test('names the trap handler that a shell dies for', () => {
    const shell = program(
      'shell',
      ' lea Name(pc),a0\n moveq #13,d0\n moveq #0,d1\n os9 F$TLink\n os9 F$Exit\nName dc.b "csl",0',
    );
    const { failure } = bootSmall(kernel, [], { modules: { shell }, timeout: 5 });
    expect(failure.module).toBe('csl');
    expect(failure.message).toMatch(/^shell cannot link the trap handler "csl".*endless loop/);
  });

  test('names each module whose CRC is bad', () => {
    for (const { name, offset, bytes } of scanModules(smallBoot(kernel))) {
      const bootfile = smallBoot(kernel);
      bootfile[offset + bytes.length - 1] ^= 1;
      const expected = { kind: 'bad boot', module: name, error: 'E$BMCRC' };
      expect(bootTest({ bootfile }).failure).toMatchObject(expected);
    }
  });

  test('traces calls with their arguments and results', () => {
    const lines = [];
    after('say hi', {
      trace: ['calls'],
      onTrace: (line) => lines.push(line.replace(/^\[\d+] /, '')),
    });
    expect(lines).toContain('I$ReadLn(path=0, count=256) -> count=7, data="say hi\\r"');
    expect(lines).toContain('I$WritLn(path=1, count=8, data="welcome\\r") -> count=8');
    expect(lines).toContainEqual(expect.stringMatching(/^F\$Wait\(\) -> process=\d+, status=0$/));
  });
});

describe('the diagnosis', () => {
  it('fails a boot with any one byte spoilt', () => {
    const good = smallBoot();
    for (let at = 0; at < good.length; at += 23) {
      const bootfile = Uint8Array.from(good);
      bootfile[at] ^= 0x10;
      expect(bootTest({ bootfile }).failure?.kind, `byte ${at}`).toBe('bad boot');
    }
  });

  it('runs a damaged boot when forced, and blames the module if it matters', () => {
    const spoil = (name) => {
      const { bytes } = scanModules(smallBoot()).find((module) => module.name === name);
      return { force: true, modules: { [name]: Uint8Array.from(bytes).fill(0, -2) } };
    };
    expect(bootSmall('builtin', [], spoil('nap')).passed).toBe(true);
    const { failure } = bootSmall('builtin', [], spoil('scf'));
    expect(failure).toMatchObject({ module: 'scf', message: expect.stringContaining('bad CRC') });
  });

  it('says that a disk has no boot, and that a file holds none', () => {
    const image = formatVolume(new MemoryDevice(new Uint8Array(1 << 18), 'disk')).device;
    expect(bootTest({ image }).failure.message).toBe('the disk has no boot');
    expect(bootTest({ bootfile: Buffer.from('text') }).failure.kind).toBe('bad boot');
  });

  it('reports the end of the last process, unless the steps were met', () => {
    const say = ' lea Text(pc),a0\n bsr.w Say\n bra.s Done\nText dc.b "bye",0\nDone';
    const modules = { sysgo: program('sysgo', say) };
    expect(bootSmall('builtin', [], { modules }).failure.kind).toBe('exit');
    expect(bootSmall('builtin', [{ expect: 'bye' }], { modules }).passed).toBe(true);
    const more = [{ expect: 'bye' }, { send: 'say' }];
    expect(bootSmall('builtin', more, { modules }).failure.kind).toBe('exit');
  });

  it('shows a driver that was kept and touches its hardware', () => {
    const { failure } = runToy(`${attach('term')} rts`, { keep: ['scboard'] });
    expect(failure).toMatchObject({ kind: 'crash', module: 'scboard', error: 'E$BusErr' });
  });

  it('quotes a kernel that gives up', () => {
    const main = " moveq #'?',d0\n bsr.w PutChar\n movea.l Rom(a5),a0\n jmp $10(a0)";
    expect(runToy(main).failure).toMatchObject({
      kind: 'panic',
      message: 'the kernel called the ROM\'s debugger, saying "?"',
    });
  });

  it('ends a handler that faults for ever', () => {
    const main = ` movea.l Jumps(a5),a0\n lea Again(pc),a1\n move.l a1,(4-2)*10+6(a0)
 movea.l #$100000,a2\n move.l #$4AFC4AFC,(a2)\nAgain lea $1F00,sp\n jmp (a2)`;
    const { failure, instructions } = runToy(main, { timeout: 60 });
    expect(failure).toMatchObject({ kind: 'crash', error: 'E$IllIns' });
    expect(instructions).toBeLessThan(10_000);
  });

  it('reports a double fault', () => {
    const { failure } = runToy(' movea.l #$F00000,sp\n rts');
    expect(failure).toMatchObject({ kind: 'crash', module: 'kernel' });
  });

  it('traces instructions', () => {
    const lines = [];
    runToy(' moveq #5,d3\n rts', { trace: ['instructions'], onTrace: (line) => lines.push(line) });
    expect(lines).toContainEqual(
      expect.stringMatching(/^0000[\dA-F]{4} kernel\+\$\w+ +moveq +#5,d3$/),
    );
  });
});
