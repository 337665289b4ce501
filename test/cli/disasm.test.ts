import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { codeOfModule, listCode } from '../../src/cpu/list-code.js';
import { guestModule } from '../../src/guest/modules.js';
import { assembleModule } from '../support/assemble.js';
import { os9kit, scratch } from '../support/cli.js';

const hello = assembleModule(`
      psect hello,$0101,$8000,1,256,start
text  dc.b "Hello, world",13
      align
start lea text(pc),a0
      os9 I$WritLn
      bcs.s exit
      moveq #0,d1
exit  os9 F$Exit
      ends
`);

describe('os9kit disasm', () => {
  it('prints code with labels and system calls by name, and text as text', () => {
    const { status, stdout } = os9kit(['disasm', 'hello'], { cwd: scratch({ hello }) });
    expect(status).toBe(0);
    expect(stdout).toMatch(/^\* hello in hello\n/);
    expect(stdout).toMatch(/(L\w{4}) +dc\.b +"Hello, world",13,0\n[^]*Entry +lea +\1\(pc\),a0\n/);
    expect(stdout).toMatch(
      /4E40 008C +os9 +I\$WritLn\n.*bcs\.s +(L\w{4})\n.*\n.*\1 +os9 +F\$Exit\n/,
    );
  });

  it("names a driver's routines, and picks a module by name", () => {
    const cwd = scratch({ both: Buffer.concat([hello, guestModule('console')]) });
    const listings = JSON.parse(
      os9kit(['disasm', 'both', '--name', 'CONSOLE', '--json'], { cwd }).stdout,
    );
    expect(listings.map(({ module }) => module)).toEqual(['console']);
    const labels = listings[0].lines.map(({ label }) => label);
    expect(labels).toEqual(expect.arrayContaining(['Init', 'Read', 'Write', 'Term']));
  });

  it('takes plain code only with --raw, for the CPU given', () => {
    const cwd = scratch({ code: Uint8Array.of(0x49, 0xc0, 0x4e) });
    const refused = { status: 1, stderr: 'os9kit: code: holds no 68K module with code\n' };
    expect(os9kit(['disasm', 'code'], { cwd })).toMatchObject(refused);
    expect(os9kit(['disasm', '--raw', 'code'], { cwd }).stdout).toMatch(
      /extb\.l +d0\n.*dc\.b +\$4E\n$/,
    );
    expect(os9kit(['disasm', '--raw', '--cpu', '68000', 'code'], { cwd }).stdout).toMatch(
      /dc\.w +\$49C0/,
    );
  });

  it('refuses more code than it can hold', () => {
    const cwd = scratch({ big: new Uint8Array(3 << 20) });
    expect(os9kit(['disasm', '--raw', 'big'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('big: more than 2 MiB'),
    });
  });

  it('lists a module with a bad CRC, and fails', () => {
    const cwd = scratch({ bad: hello.with(-1, hello.at(-1) ^ 1) });
    expect(os9kit(['disasm', 'bad'], { cwd })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('F$Exit'),
    });
  });

  it('covers every byte once, however a module is spoilt', () => {
    const change = fc.tuple(fc.integer({ min: 0x0c, max: 0xa0 }), fc.nat(255));
    fc.assert(
      fc.property(
        fc.constantFrom(hello, guestModule('console')),
        fc.array(change, { maxLength: 60 }),
        (original, changes) => {
          const module = Uint8Array.from(original);
          for (const [offset, byte] of changes) module[offset] = byte;
          const area = codeOfModule(module);
          fc.pre(area !== undefined);
          let next = area.start;
          for (const { address, length } of listCode(module, '68040', area)) {
            expect(address).toBe(next);
            next += length;
          }
          expect(next).toBe(Math.max(area.start, area.end));
        },
      ),
    );
  });
});
