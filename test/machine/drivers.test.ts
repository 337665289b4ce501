import { describe, expect, it } from 'vitest';
import { MemoryDevice } from '../../src/media/memory-device.js';
import { errorNumber } from '../../src/os9/error-codes.js';
import { formatVolume } from '../../src/rbf/format.js';
import { attach, drive, error, long, runToy, show } from './toy-system.js';

const refused = (name) => error(errorNumber(name));
const status = (entry, code) => ` moveq #${code},d0\n${drive(entry)}`;

describe.each([68000, 68030])('the console driver on a %i', (cpu) => {
  const open = `${attach('term')} move.w #1,Storage+V_LPRC(a5)
 move.b #3,Storage+V_INTR(a5)
 move.b #5,Storage+V_QUIT(a5)\n`;
  const read = ` moveq #D$READ,d7\n bsr.w Drive\n move sr,-(sp)\n move.l d0,d3\n move (sp)+,sr\n bsr.w Outcome\n`;
  const typing = (keys) => ({ cpu, steps: [{ wait: 0.01 }, { keys }, { wait: 0.01 }] });

  it('writes', () => {
    expect(runToy(`${open} moveq #'x',d0\n${drive('WRIT')} rts`, { cpu }).console).toBe('xok ');
  });

  it('sleeps until a key comes, and counts those that wait', () => {
    const main = `${open}${status('GSTA', 'SS_Ready')}${read}${show('d3')}
${status('GSTA', 'SS_Ready')}${show('Image+R$d1(a5)')} rts`;
    const { words, instructions } = runToy(main, typing('abc'));
    expect(words).toEqual([refused('E$NotRdy'), 'ok', long(0x61), 'ok', long(2)]);
    expect(instructions).toBeLessThan(5000);
  });

  it.each([
    ['\x03', 3],
    ['\x05', 2],
  ])('ends a read with the signal of %j', (key, signal) => {
    expect(runToy(`${open}${read} rts`, typing(key)).words).toEqual([error(signal)]);
  });

  it('sends the signal of SS_SSig when a key comes, unless SS_Relea came first', () => {
    const arm = ` move.l #$123,Image+R$d2(a5)\n${status('PSTA', 'SS_SSig')}`;
    const wait = ` stop #$2000\n moveq #0,d0\n move.w P$Signal(a4),d0\n bsr.w PutLong\n rts`;
    const armed = runToy(`${open}${arm}${read}${wait}`, typing('a'));
    expect(armed.words).toEqual(['ok', refused('E$NotRdy'), long(0x123)]);
    const released = runToy(`${open}${arm}${status('PSTA', 'SS_Relea')}${wait}`, typing('a'));
    expect(released.words).toEqual(['ok', 'ok']);
  });

  it('connects nothing to another port of the driver', () => {
    const main = `${attach('t1')} moveq #'x',d0\n${drive('WRIT')}${read} rts`;
    expect(runToy(main, typing('a')).console).toBe('ok ');
  });
});

describe('the disk driver', () => {
  const size = 1 << 20;
  const newDisk = (sectorSize = 256) => {
    const bytes = new Uint8Array(size);
    const { device } = formatVolume(new MemoryDevice(bytes, 'disk'), { sectorSize });
    device.write(100 * sectorSize, Uint8Array.of(1, 2, 3, 4));
    return device;
  };
  const transfer = (entry, sector) => ` moveq #1,d0\n move.l #${sector},d2\n${drive(entry)}`;
  const firstLong = show('Buffer(a5)');

  it.each([256, 512, 2048])('reads sectors of %i bytes, and tells the size', (sectorSize) => {
    const main = `${attach('h0')}${status('GSTA', 'SS_VarSect')}${transfer('READ', 100)}${firstLong}
${status('GSTA', 'SS_DSize')}${show('Image+R$d2(a5)')}${transfer('READ', size / sectorSize)} rts`;
    const sectors = long(size / sectorSize);
    const { words } = runToy(main, { image: newDisk(sectorSize) });
    expect(words).toEqual(['ok', 'ok', '01020304', 'ok', sectors, refused('E$Sect')]);
  });

  it("copies LSN 0 to the drive's table", () => {
    const total = ' move.l Storage+DRVBEG(a5),d0\n lsr.l #8,d0\n bsr.w PutLong\n';
    const main = `${attach('h0')}${total}${transfer('READ', 0)}${total} rts`;
    expect(runToy(main, { image: newDisk() }).words).toEqual([long(0xffffff), 'ok', long(4096)]);
  });

  it('refuses large sectors to an RBF that does not ask for them', () => {
    const main = `${attach('h0')}${transfer('READ', 0)} rts`;
    expect(runToy(main, { image: newDisk(512) }).words).toEqual([refused('E$BTyp')]);
  });

  it.each([false, true])('changes the image only with write: %s', (write) => {
    const image = newDisk();
    const main = `${attach('dd')} move.l #$CAFE,Buffer(a5)\n${transfer('WRIT', 100)}
 clr.l Buffer(a5)\n${transfer('READ', 100)}${firstLong} rts`;
    expect(runToy(main, { image, write }).words).toEqual(['ok', 'ok', long(0xcafe)]);
    const after = new Uint8Array(4);
    image.read(100 * 256, after);
    expect([...after]).toEqual(write ? [0, 0, 0xca, 0xfe] : [1, 2, 3, 4]);
  });

  it('protects LSN 0 as the descriptor says', () => {
    const rewrite = (name) => `${attach(name)}${transfer('READ', 0)}${transfer('WRIT', 0)} rts`;
    expect(runToy(rewrite('h0'), { image: newDisk() }).words).toEqual(['ok', refused('E$Format')]);
    expect(runToy(rewrite('h0fmt'), { image: newDisk() }).words).toEqual(['ok', 'ok']);
  });

  it('has a disk in another drive only if one is given, and makes a descriptor if need be', () => {
    const main = (name) => `${attach(name)}${transfer('READ', 100)} rts`;
    expect(runToy(main('d0'), { image: newDisk() }).words).toEqual([refused('E$NotRdy')]);
    expect(runToy(main('d0'), { disks: { '/D0': newDisk() } }).words).toEqual(['ok']);
    expect(runToy(main('usb'), { disks: { usb: newDisk() } }).words).toEqual(['ok']);
  });

  it('refuses disks that cannot be attached', () => {
    const image = newDisk();
    const boot = (options) => () => runToy(' rts', { image, ...options });
    expect(boot({ disks: { h0: newDisk() } })).toThrow('/h0 is the system device');
    expect(boot({ disks: { term: newDisk() } })).toThrow('/term is not a disk device');
    expect(boot({ disks: { d0: image }, write: true })).toThrow('two drives at once');
  });
});

describe('the clock driver', () => {
  const start = ` lea Name(pc),a0
 bsr.w Find
 adda.l M$Exec(a2),a2
 pea (a5)
 lea Image(a5),a5
 jsr (a2)
 movea.l (sp)+,a5
 bra.s Started
Name dc.b "tkboard",0
Started\n`;

  it('supplies the date', () => {
    const main = `${start}${show('D_Year(a6)')}${show('D_Julian(a6)')}${show('D_Second(a6)')} rts`;
    const { words } = runToy(main, { date: new Date('1999-12-31T23:59:50Z') });
    expect(words).toEqual([long((1999 << 16) | (12 << 8) | 31), long(2451543), long(10)]);
  });

  it('ticks 100 times in a second, which takes an idle system few instructions', () => {
    const main = `${start}Again stop #$2000
 cmpi.l #300,D_Ticks(a6)
 blo.s Again
${show('D_Ticks(a6)')}${attach('term')} moveq #D$READ,d7\n bra.w Drive`;
    const { words, virtualSeconds, instructions } = runToy(main, { timeout: 5 });
    expect(words).toEqual([long(300)]);
    expect(virtualSeconds).toBeCloseTo(3, 1);
    expect(instructions).toBeLessThan(10_000);
  });
});
