// Our tools against the native r68 and l68 of OS-9 V2.3, run in the emulator, on sources of our own.
import { beforeAll, describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { writeRof } from '../../src/link/rof.js';
import { buildModule } from '../../src/project/build-module.js';
import { hexOf } from '../asm/support.js';
import { hasRealOs9, realFile, runOnRealOs9 } from '../support/real-os9.js';

const sources = {
  main: ` psect main,$101,$8001,2,512,Start
say macro
 movea.l \\1(a6),a0
 bsr Print
 endm
 vsect
Copy ds.l 1
InCode dc.l First
InData dc.l Second
Second dc.b "from the data",13
Shared: com.l 1
 ends
Start say InCode
 say InData
 say InOther
 move.l #Remote,d0
 move.l 0(a6,d0.l),Copy(a6)
 say Copy
 say Shared
 moveq #0,d1
 os9 F$Exit
First dc.b "from the code",13
 ends
`,
  print: ` psect print,0,0,0,64,0
 vsect
Shared: com.l 1
InOther: dc.l Third
 ends
 vsect remote
 ds.b 70000
Remote: dc.l Fourth
Fourth dc.b "from afar",13
 ends
Third dc.b "from another psect",13
 dz.b 40000
Print: move.l a0,Shared(a6)
 moveq #1,d0
 moveq #80,d1
 os9 I$WritLn
 rts
 ends
`,
};
const printed = 'from the code\nfrom the data\nfrom another psect\nfrom afar\nfrom afar\n';
const options = { name: 'story', jumpTable: true, debugSymbols: true, padding: 2 };

const linkedByUs = (contents) =>
  buildModule({
    ...options,
    inputs: Object.entries(contents).map(([name, content]) => ({ name, content })),
    libraries: [{ name: 'sys.l', content: realFile('v2.3', 'LIB/sys.l') }],
  });

describe.skipIf(!hasRealOs9('v2.3'))('the native r68 and l68', () => {
  let volume;
  let outputs;

  beforeAll(() => {
    const files = { 'CMDS/ours': linkedByUs(sources).module };
    for (const [name, source] of Object.entries(sources)) {
      files[`${name}.a`] = source.replaceAll('\n', '\r');
      files[`our_${name}.r`] = writeRof(assemble(name, source, options).object);
    }
    const link = 'l68 -a -g -l=/d0/LIB/sys.l -n=story';
    const commands = [
      'r68 -q main.a -o=main.r; r68 -q print.a -o=print.r',
      `${link} main.r print.r -o=native`,
      `${link} our_main.r our_print.r -o=mixed`,
      ...['native', 'mixed', 'ours'],
    ];
    ({ volume, outputs } = runOnRealOs9('v2.3', commands, { files }));
  });

  it('accept our ROFs, and the programs behave alike', () => {
    expect(outputs).toEqual(['', '', '', printed, printed, printed]);
  });

  it('make ROFs that we link to a program that behaves alike', () => {
    const { module } = linkedByUs({
      main: volume.readFile('main.r'),
      print: volume.readFile('print.r'),
    });
    expect(runOnRealOs9('v2.3', ['story'], { files: { 'CMDS/story': module } }).outputs).toEqual([
      printed,
    ]);
    expect(hexOf(module)).toBe(hexOf(volume.readFile('CMDS/native')));
  });

  it('make the module that we make, from either ROFs', () => {
    for (const name of ['native', 'mixed']) {
      expect(hexOf(volume.readFile(`CMDS/${name}`))).toBe(hexOf(linkedByUs(sources).module));
    }
  });

  it('make the symbol module that we make', () => {
    expect(hexOf(volume.readFile('CMDS/native.stb'))).toBe(hexOf(linkedByUs(sources).symbolModule));
  });
});

describe.skipIf(!hasRealOs9('v3.2'))("the SDK's C libraries", () => {
  it('link to a program that runs', () => {
    const file = (name) => ({ name, content: realFile('v3.2', `LIB/${name}`) });
    const content = ` psect
main: move.l d1,-(sp)
 moveq #42,d1
 lea Format(pc),a0
 move.l a0,d0
 bsr printf
 move.l (sp)+,d1
 moveq #0,d0
 rts
Format dc.b "answer %d",13,0`;
    const { module } = buildModule({
      inputs: [file('ansi_cstart.r'), { name: 'main.a', content }],
      libraries: ['clib.l', 'os_lib.l', 'sys.l'].map(file),
      name: 'answer',
    });
    const { outputs } = runOnRealOs9('v3.2', ['answer'], { files: { 'CMDS/answer': module } });
    expect(outputs).toEqual(['answer 42\n']);
  });
});
