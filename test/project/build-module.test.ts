import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { writeRof } from '../../src/link/rof.js';
import { diagnosticHeading } from '../../src/os9/diagnostic.js';
import { buildModule } from '../../src/project/build-module.js';

const main = (...lines) => ({
  name: 'main.a',
  content: [' psect main,(Prgrm<<8)+Objct,ReEnt<<8,1,0,0', ...lines].join('\n'),
});
const messagesOf = (...inputs) => buildModule({ inputs }).diagnostics.map(diagnosticHeading);

describe('buildModule', () => {
  it('takes a source or its ROF alike, as an input or as a library', () => {
    const source = { name: 'leave.a', content: ' psect\nLeave: os9 F$Exit' };
    const rof = { name: 'leave', content: writeRof(assemble(source.name, source.content).object) };
    const user = main(' bra Leave');
    const modules = [source, rof].flatMap((leave) => [
      buildModule({ inputs: [user, leave] }).module,
      buildModule({ inputs: [user], libraries: [leave] }).module,
    ]);
    expect(Buffer.from(modules[0]).toString('hex')).toMatch('600000024e400006');
    for (const module of modules) expect(module).toEqual(modules[0]);
  });

  it("reports the assembler's and the linker's errors in one run, and none twice", () => {
    expect(
      messagesOf(main('Bad equ 1+', ' dc.w Bad', ' os9 F$Exti', ' dc.w Gone,(', ' bsr Print')),
    ).toEqual([
      expect.stringMatching(/^main.a:2:11: error: a value is missing/),
      expect.stringMatching(/^main.a:5:13: error: a value is missing/),
      'main.a:4:6: error: "F$Exti" is not defined; did you mean "F$Exit"?',
      'main.a:6:6: error: "Print" is not defined',
    ]);
  });

  it('does not list the names that a missing file would have defined', () => {
    expect(messagesOf(main(' use board.d', ' dc.l Port'))).toEqual([
      expect.stringMatching('cannot find'),
    ]);
  });
});
