// The options of `boot`, and what they mean to the library.
import {
  defaultTimeout,
  defaultWallTimeout,
  traceKinds,
  type BootOptions,
} from '../../boottest/options.js';
import { readScript } from '../../boottest/script-file.js';
import { parseSeconds, parseStep, stepKeywords, type Step } from '../../boottest/steps.js';
import { cpuModels } from '../../cpu/models.js';
import { currentTime } from '../../os9/dates.js';
import { parseSize } from '../../os9/numbers.js';
import { parseDate } from '../../os9/parse-date.js';
import { jsonOption, type Invocation } from '../command.js';
import { imageOptions, openOptions } from './image.js';
import { note } from '../output.js';
import { parseAssignments } from './assignments.js';
import { parseGiven } from './given.js';

const each = (value: string, describe: string) => ({ value, describe, repeat: true }) as const;

export const bootFlags = {
  send: each('LINE', 'Type a line once the system wants input'),
  expect: each('TEXT', 'Wait for this output, after the step before'),
  'expect-pattern': each('REGEX', 'The same, for a regular expression'),
  reject: each('TEXT', 'Fail if this output appears at any time'),
  'reject-pattern': each('REGEX', 'The same, for a regular expression'),
  keys: each('KEYS', 'Type at once and with no line end, as in ^C'),
  wait: each('SECONDS', 'Let virtual time pass'),
  script: each('FILE', 'Take steps from a file'),
  timeout: { value: 'SECONDS', describe: `Virtual time for each step (${defaultTimeout})` },
  'wall-timeout': { value: 'SECONDS', describe: `Real time for the run (${defaultWallTimeout})` },
  interactive: { short: 'i', describe: 'Then connect the terminal; Ctrl-] leaves' },
  write: { describe: 'Let the system change the images' },
  bootfile: { value: 'FILE', describe: "Boot this bootfile or ROM image, not the disk's own" },
  disk: each('NAME=IMAGE', 'Attach another disk'),
  add: each('FILE', 'Put these modules into the boot'),
  drop: each('MODULE', 'Take a module out of the boot'),
  keep: each('MODULE', 'Do not replace or drop this module'),
  replace: each('DRIVER', 'Replace a further serial driver'),
  kernel: { value: 'NAME', choices: ['builtin'], describe: "Run in place of the boot's kernel" },
  cpu: { value: 'MODEL', choices: cpuModels, describe: 'In place of what the kernel asks for' },
  ram: { value: 'SIZE', describe: "In place of what init's memory list asks for" },
  date: { value: 'DATE', describe: 'At power-on: "1999-12-31 23:59:50", or now' },
  force: { describe: 'Boot although a module is damaged' },
  strict: { describe: 'Fail on any warning' },
  trace: { ...each('WHAT', 'Print on standard error as it happens'), choices: traceKinds },
  'no-translate': { describe: 'Use only the interpreter' },
  quiet: { short: 'q', describe: 'Do not show the console' },
  log: { value: 'FILE', describe: "Save the console's text" },
  junit: { value: 'FILE', describe: 'Save the result as JUnit XML' },
  json: jsonOption,
  ...imageOptions,
} as const;

type BootInvocation = Invocation<typeof bootFlags>;

export function toBootOptions(invocation: BootInvocation): BootOptions {
  const { options, operands } = invocation;
  const { bootfile, add, drop, keep, replace, kernel, cpu, write, force, strict } = options;
  const disks = parseAssignments(options.disk, '--disk', 'NAME=IMAGE, such as d1=data.img');
  return {
    ...{ image: operands.at(0), bootfile, disks, add, drop, keep, replace, kernel, cpu },
    ...{ write, force, strict, onTrace: note, onNote: note },
    trace: traceKinds.filter((kind) => options.trace.includes(kind)),
    form: openOptions(options),
    steps: stepsOf(invocation),
    ram: parseGiven(options, 'ram', parseSize),
    date:
      parseGiven(options, 'date', parseDate) ?? (options.interactive ? currentTime() : undefined),
    timeout: parseGiven(options, 'timeout', parseSeconds),
    wallTimeout: parseGiven(options, 'wall-timeout', parseSeconds),
    translate: !options['no-translate'],
  };
}

function stepsOf({ sequence }: BootInvocation): Step[] {
  return sequence.flatMap(({ name, value }) => {
    if (name === 'script') return readScript(value);
    const keyword = stepKeywords.find((known) => known === name);
    return keyword ? [parseStep(keyword, value, `--${keyword}`)] : [];
  });
}
