// A report as lines of text, for the terminal and for JUnit alike.
import { hex, printable } from '../os9/text.js';
import type { BootReport, Failure, Site } from './report.js';

const labelWidth = 10;
const registersPerLine = 4;

/** Such as "the real kernel (edition 375), 68030, 16 MiB". */
export function describeSystem({ kernel, edition, cpu, ram }: NonNullable<BootReport['system']>) {
  const name =
    kernel === 'real' ? `the boot's own kernel (edition ${edition})` : 'the built-in kernel';
  const size = ram % (1 << 20) === 0 ? `${ram >> 20} MiB` : `${ram >> 10} KiB`;
  return `${name}, ${cpu}, ${size}`;
}

/** One line for each kind of change to the boot. */
export function describeChanges({ changes }: BootReport): string[] {
  const headings = {
    replaced: 'replaced, so not tested',
    dropped: 'dropped, so not tested',
    edited: 'edited',
    added: 'added',
  };
  return Object.entries(headings).flatMap(([action, heading]) => {
    const modules = changes.filter((change) => change.action === action);
    const names = modules.map(({ module, reason }) => `${printable(module)} (${reason})`);
    return names.length === 0 ? [] : [`${heading}: ${names.join(', ')}`];
  });
}

/** All that is known beyond the message. */
export function describeFailure(failure: Failure, stage?: string): string[] {
  const { site, calls = [], console } = failure;
  return [
    ...labelled('cure', [failure.cure]),
    ...labelled('stage', [stage]),
    ...labelled('module', [failure.module]),
    ...labelled('registers', site ? registerLines(site) : []),
    ...labelled('code', site ? codeLines(site) : []),
    ...labelled('calls', calls),
    ...labelled('step', [failure.step]),
    ...labelled('console', console),
  ];
}

function labelled(label: string, lines: (string | undefined)[]): string[] {
  return lines
    .filter((line) => line !== undefined)
    .map((line, index) => `  ${(index === 0 ? label : '').padEnd(labelWidth)} ${printable(line)}`);
}

function registerLines({ registers: { d, a, pc, sr } }: Site): string[] {
  const named = (bank: string, values: number[]) =>
    values.map((value, index) => `${bank}${index}=${hex(value, 8)}`);
  const all = [...named('d', d), ...named('a', a), `pc=${hex(pc, 8)}`, `sr=${hex(sr, 4)}`];
  return Array.from({ length: Math.ceil(all.length / registersPerLine) }, (_, row) =>
    all.slice(row * registersPerLine, (row + 1) * registersPerLine).join(' '),
  );
}

function codeLines({ instructions, registers }: Site): string[] {
  return instructions.map(
    ({ address, text }) => `${address === registers.pc ? '>' : ' '} ${hex(address, 8)}  ${text}`,
  );
}
