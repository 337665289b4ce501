import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { disassemble } from '../../src/cpu/disassemble.js';
import { scratch } from '../support/cli.js';
import { tool } from '../support/needs.js';
import { machineCode } from './machine-code.js';
import { randomInstruction, randomSource } from './random-code.js';

const slot = 16;

/** Each opcode in a slot of its own, with extension words; NOPs bring objdump back into step. */
function everyOpcode(extension) {
  const bytes = Buffer.alloc(0x10000 * slot + 2, '4e71', 'hex');
  for (let opcode = 0; opcode < 0x10000; opcode++) {
    [opcode, ...extension].forEach((word, index) =>
      bytes.writeUInt16BE(word, opcode * slot + 2 * index),
    );
  }
  return bytes;
}

function objdump(bytes, model) {
  const cwd = scratch({ code: bytes });
  const flags = ['-D', '-z', '-b', 'binary', '-m', `m68k:${model}`, '--no-show-raw-insn', 'code'];
  const text = execFileSync('m68k-linux-gnu-objdump', flags, { cwd, maxBuffer: 1 << 28 });
  return [...text.toString().matchAll(/^ *([\da-f]*0):\t(.*)\n(?= *([\da-f]+):)/gm)].map(
    ([, address, line, next]) => ({
      address: parseInt(address, 16),
      line,
      next: parseInt(next, 16),
    }),
  );
}

/** What both syntaxes share: the mnemonic, and each operand's registers, steps and numbers. */
function essence(text, length) {
  const [mnemonic, operands = ''] = text.split(/ +/);
  if (/^(dc\.w|\.short)$/.test(mnemonic)) return 'no instruction';
  const name = mnemonic
    .replace('.', '')
    .replace('dbra', 'dbf')
    .replace(/^(.bcd|tas)b/, '$1');
  const digits = /^\w+\.?b$/.test(mnemonic) || /ccr/.test(operands) ? 0xff : -1;
  const parts = operands.split(/,(?![^(]*\))/).map((operand) =>
    (operand.match(/-?(\$|0x)[\da-f]+|-?\d+|[ad]\d([.:][wl])?|pc|ccr|sr|usp|[#+-]/gi) ?? [])
      .map((token) =>
        /^-?[$\d]/.test(token)
          ? valueOf(token, operand[0] === '#' ? digits : -1)
          : token.replace(':', '.'),
      )
      .sort()
      .join(' '),
  );
  return `${name} ${parts} (${length} bytes)`;
}

function valueOf(token, mask) {
  const magnitude = Number(token.replace('-', '').replace('$', '0x'));
  return String((token[0] === '-' ? -magnitude : magnitude) & mask);
}

const inOurTerms = (line) =>
  line
    .replaceAll('%sp', 'a7')
    .replaceAll('%fp', 'a6')
    .replaceAll('%', '')
    .replace(/^(bf.*),0,0/, '$1{0:32}')
    .replace('bkpt ', 'bkpt #')
    .replace(/^(div.)ll (.*,d0),d0$/, '$1l $2')
    .replace(/^(cas2. d\d),(d\d,d\d),(.*),/, '$1:$2:$3:')
    .replace(/\(([\da-f]+),/g, (_, digits) => `(0x${digits.slice(-8)},`);

/** TRAP, which we take with its function word; objdump's own inventions; coprocessors. */
const differsByDesign = /^(trap |swbeg|subqb #\d,%(a|sp|fp)|f|p(?!ea|ack|flush)|pflush[^an ])/;

describe.skipIf(!tool('m68k-linux-gnu-objdump'))('the disassembler', () => {
  it.each([
    ['68000', [0x1804, 0x9006, 0x1008, 0x100a]],
    ['68040', [0x0000, 0x1006, 0x1008, 0x100a]],
  ])('agrees with objdump on every opcode of the %s', (model, extension) => {
    const bytes = everyOpcode(extension);
    const lines = objdump(bytes, model);
    expect(lines).toHaveLength(0x10000);
    const disagreements = lines.flatMap(({ address, line, next }) => {
      const { text, length } = disassemble(bytes, address, model);
      const [ours, theirs] = [essence(text, length), essence(inOurTerms(line), next - address)];
      return ours === theirs || differsByDesign.test(line)
        ? []
        : [`${text} | ${line} | ${ours} | ${theirs}`];
    });
    expect(disagreements.slice(0, 10)).toEqual([]);
  });
});

describe('disassembled text', () => {
  const fromHere = (target) => (target < 0 ? `*${target}` : `*+${target}`);
  const textOf = (bytes, model) =>
    disassemble(Buffer.concat([bytes, Buffer.alloc(2)]), 0, model, fromHere).text;

  it.each(['68000', '68040', 'cpu32'])('of the %s assembles to the same instruction', (model) => {
    const random = randomSource(2);
    const briefFormatWord = () => random(0x10000) & ~0x101;
    const assembles = ({ mnemonic, operands }) =>
      mnemonic && !operands.some(({ kind, address }) => kind === 'target' && address & 1);
    // r68 chooses among ADD, ADDI and ADDQ by itself.
    const plain = (text) => text.replace(/^(add|sub|and|or|cmp)[iq]?(\.\w) +/, '$1$2 ');
    for (let count = 0; count < 400; count++) {
      const text = textOf(randomInstruction(random, model, briefFormatWord, assembles), model);
      expect(plain(textOf(machineCode(` ${text}`), model))).toBe(plain(text));
    }
  });

  it.each([
    'os9     I$WritLn',
    'tcall   15,T$LMul',
    'tcall   13,$42',
    'lea     ($12345678.l,a0,d1.l*2),a1',
    'lea     ([4,a2],d1.w*4,$12345),a1',
    'lea     ([-4,a2,a4.l*8],-2),a1',
    'lea     ([*+300,pc],2),a1',
    'lea     ($1234,d1.l*4),a1',
    'movem.l d0-d2/d7/a0/a5-a6,-(a7)',
    'bfins   d1,(a0){d2:9}',
    'cas2.l  d0:d1,d2:d3,(a4):(d5)',
    'divsl.l d7,d2:d0',
    'movec   vbr,a3',
    'tblsn.w d1:d2,d3',
    'dc.w    $F228,$5400,$0008',
  ])('is spelt %s', (text) => {
    const model = /tbl/.test(text) ? 'cpu32' : '68040';
    expect(textOf(machineCode(` ${text}`), model)).toBe(text);
  });
});
