import { parseSeconds } from '../../boottest/steps.js';
import { cpuModels } from '../../cpu/models.js';
import { defaultRunTimeout, type RunOptions } from '../../kernel/run/options.js';
import { runAtTerminal, runProgram } from '../../kernel/run/run-program.js';
import { parseSize } from '../../os9/numbers.js';
import { parseAssignments } from '../options/assignments.js';
import { parseGiven } from '../options/given.js';
import { defineCommand, type Invocation } from '../command.js';
import { isTerminal, stderr, stdout } from '../output.js';
import { inputIsTerminal, StandardInput } from '../jobs/standard-input.js';
import { withRawTerminal } from '../jobs/terminal.js';
import { RunPrinter } from '../views/run.js';

const flags = {
  disk: { value: 'NAME=PATH', repeat: true, describe: 'Attach an image or a folder as /NAME' },
  env: { value: 'NAME=VALUE', repeat: true, describe: 'Set an environment variable' },
  'read-only': { describe: 'Write-protect every disk and folder' },
  text: { describe: 'Convert line ends in all I/O with the host, not only in line I/O' },
  timeout: { value: 'SECONDS', describe: `Virtual time for the run (${defaultRunTimeout})` },
  'wall-timeout': { value: 'SECONDS', describe: 'Real time for the run' },
  cpu: { value: 'MODEL', choices: cpuModels, describe: 'The processor (68000)' },
  ram: { value: 'SIZE', describe: "The machine's memory (16M)" },
  stack: { value: 'SIZE', describe: "More stack for the program, as the shell's # gives" },
  trace: { value: 'WHAT', choices: ['calls'], describe: 'Print system calls on standard error' },
  'no-translate': { describe: 'Use only the interpreter' },
} as const;

export default defineCommand({
  usage: '[--disk NAME=IMAGE|DIR]... [--env NAME=VALUE]... PROGRAM [ARG...]',
  operands: [1, Infinity],
  optionsComeFirst: true,
  options: flags,
  examples: [
    ['run build/echo hello', 'Run a program from a host file'],
    ['run --disk d0=system.img system.img,CMDS/dir /d0', 'Run one from an image, on that image'],
    ['run --disk dd=sdk --env CLIB=/dd/LIB --env CDEF=/dd/DEFS sdk/CMDS/cc s.c', 'Use your own cc'],
    ['run --trace calls --timeout 5 build/echo hi', 'Show the system calls, with a time limit'],
  ],
  async run(invocation) {
    const printer = new RunPrinter();
    if (invocation.options.trace) await printer.traceCalls();
    const options = { ...toRunOptions(invocation), ...printer.sinks };
    try {
      const status = inputIsTerminal() ? await converse(options, printer) : runProgram(options);
      return printer.finish(options.program, status);
    } finally {
      printer.flushTrace();
    }
  },
});

function converse(options: RunOptions, printer: RunPrinter): Promise<number> {
  const [output, errors] = [stdout, stderr].map(isTerminal);
  const shows = options.text ? { output: false, errors: false } : { output, errors };
  const onScreen = output && !errors ? printer.sinks.onOutput : printer.sinks.onErrorOutput;
  const terminal = { shows, onScreen, withKeyboard: withRawTerminal };
  return runAtTerminal({ ...options, input: undefined }, terminal);
}

function toRunOptions({ options, operands }: Invocation<typeof flags>): RunOptions {
  const [program, ...args] = operands;
  return {
    ...{ program, args, cpu: options.cpu, text: options.text, readOnly: options['read-only'] },
    disks: parseAssignments(options.disk, '--disk', 'NAME=IMAGE or NAME=DIR, such as d0=data.img'),
    environment: parseAssignments(options.env, '--env', 'NAME=VALUE', { mayBeEmpty: true }),
    input: new StandardInput(),
    timeout: parseGiven(options, 'timeout', parseSeconds),
    wallTimeout: parseGiven(options, 'wall-timeout', parseSeconds),
    ram: parseGiven(options, 'ram', parseSize),
    extraMemory: parseGiven(options, 'stack', parseSize),
    translate: !options['no-translate'],
  };
}
