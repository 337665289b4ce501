import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/asm/assemble.js';
import { instructionSet } from '../../src/asm/instructions/instruction-set.js';
import { processors } from '../../src/asm/instructions/processors.js';
import { scratch } from '../support/cli.js';
import { tool } from '../support/needs.js';
import { statements } from './instruction-cases.js';

const slotSize = 32;
const endMark = 'a5a5';

/** Spells out the abbreviations that GNU as lacks. */
function forGnu(statement) {
  return statement
    .replace(/^(db|s|trap)hs/, '$1cc')
    .replace(/^(db|s|trap)lo/, '$1cs')
    .replace(/^((?:as|ls|ro|rox)[lr]\.w) d3$/, '$1 #1,d3');
}

/** Each statement's code in hexadecimal, or nothing where GNU as refuses it. */
function gnuCodes(processor) {
  const folder = scratch();
  const run = (lines) => {
    const slots = lines.map((line, index) => {
      const statement = forGnu(line).replaceAll('HERE', `L${index}`);
      return `L${index}: ${statement}; .word 0x${endMark}; .balign ${slotSize},0\n`;
    });
    writeFileSync(join(folder, 'all.s'), slots.join(''));
    const options = [`-mcpu=${processor}`, '-mno-68851', '--register-prefix-optional'];
    return spawnSync(tool('m68k-linux-gnu-as'), [...options, 'all.s'], {
      cwd: folder,
      maxBuffer: 1 << 26,
    });
  };
  const errors = String(run(statements).stderr).matchAll(/^all\.s:(\d+): Error/gm);
  const refused = new Set([...errors].map(([, line]) => line - 1));
  expect(run(statements.map((line, index) => (refused.has(index) ? '' : line))).status).toBe(0);
  spawnSync(tool('m68k-linux-gnu-objcopy'), ['-O', 'binary', 'a.out', 'code'], { cwd: folder });
  const code = readFileSync(join(folder, 'code'));
  return statements.map((_, index) => {
    const slot = code.toString('hex', index * slotSize, (index + 1) * slotSize);
    return refused.has(index) ? undefined : slot.slice(0, slot.lastIndexOf(endMark));
  });
}

function ourCode(statement, processor) {
  const { object } = assemble('case.a', ` psect\nHERE ${statement}`, { processor, padding: 2 });
  return object && Buffer.from(object.code).toString('hex');
}

describe('against GNU as', () => {
  it('tries every mnemonic', () => {
    const tried = new Set(statements.map((statement) => statement.split(/[. ]/)[0]));
    expect([...instructionSet().keys()].filter((name) => !tried.has(name))).toEqual([
      'os9',
      'tcall',
    ]);
  });

  it.skipIf(!tool('m68k-linux-gnu-as')).each(processors)('agrees on the %s', (processor) => {
    const theirs = gnuCodes(processor);
    const differences = statements
      .map((statement, index) => [statement, ourCode(statement, processor), theirs[index]])
      .filter(([, ours, gnu]) => ours !== gnu);
    expect(differences).toEqual([]);
    expect(theirs.filter(Boolean).length).toBeGreaterThan(1800);
  });
});
