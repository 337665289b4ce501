import { bootInteractively, bootTest } from '../../boottest/boot-test.js';
import { toJUnit } from '../../boottest/junit.js';
import type { BootOptions } from '../../boottest/options.js';
import type { BootReport } from '../../boottest/report.js';
import { writeLocation } from '../../rbf/located-files.js';
import { bootFlags, toBootOptions } from '../options/boot.js';
import { defineCommand } from '../command.js';
import { note, printJson, stdout, write } from '../output.js';
import { withRawTerminal } from '../jobs/terminal.js';
import { ConsolePrinter, noteBootFindings, printBootReport } from '../views/boot.js';

export default defineCommand({
  usage: '[IMAGE] [--bootfile FILE] [--send LINE | --expect TEXT]...',
  operands: [0, 1],
  options: bootFlags,
  examples: [
    ['boot system.img', 'Pass if the system settles at a prompt'],
    ['boot system.img --send "echo hello" --expect hello', 'Type a command and check its output'],
    ['boot system.img --script smoke.steps --junit boot.xml', 'Run a script, and report for CI'],
    ['boot hard.img --bootfile h0.bf --disk d0=floppy.img', "Boot a board's bootfile"],
    ['boot system.img --interactive --write', 'Work in the system; Ctrl-] leaves'],
  ],
  async run(invocation) {
    const { interactive, json, quiet, junit, log, script } = invocation.options;
    const options = toBootOptions(invocation);
    if (log !== undefined || junit !== undefined) await checkReports([log, junit], options, script);
    const report = interactive ? await converse(options) : test(options, !json && !quiet);
    noteBootFindings(report);
    if (json) printJson(report);
    else printBootReport(report);
    if (log !== undefined) writeLocation(log, Buffer.from(report.console));
    if (junit !== undefined) writeLocation(junit, Buffer.from(toJUnit([report])));
    return report.passed ? 0 : 1;
  },
});

async function checkReports(
  reports: (string | undefined)[],
  { image, bootfile, add = [], disks = {} }: BootOptions,
  scripts: string[],
): Promise<void> {
  const { checkOutputs } = await import('../../project/outputs.js');
  const inputs = [image, bootfile, ...add, ...Object.values(disks), ...scripts];
  checkOutputs(
    reports,
    inputs.filter((input) => typeof input === 'string'),
  );
}

function test(options: BootOptions, showConsole: boolean): BootReport {
  const printer = new ConsolePrinter();
  const onConsole = showConsole ? printer.take : undefined;
  const report = bootTest({ ...options, onConsole, onTrace: printer.trace });
  printer.finish();
  return report;
}

async function converse(options: BootOptions): Promise<BootReport> {
  const onConsole = (bytes: Uint8Array) => write(stdout, bytes);
  const report = await withRawTerminal((terminal) => {
    note(`Ctrl-] leaves. ${options.write ? 'The disks take all' : 'The disks keep no'} changes.`);
    return bootInteractively({ ...options, onConsole }, terminal);
  });
  write(stdout, '\n');
  return report;
}
