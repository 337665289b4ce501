import { Os9Error } from '../../os9/error.js';
import {
  buildOneModule,
  buildOptions,
  type BuildOptions,
  buildWholeProject,
  moduleOptions,
  projectOptions,
  sourceOptions,
} from '../jobs/build.js';
import { defineCommand } from '../command.js';

export default defineCommand({
  usage: '[PROJECT] | SOURCE... -o FILE',
  operands: [0, Infinity],
  options: buildOptions,
  examples: [
    ['build --test', 'Make what os9kit.toml describes, then run its boot tests'],
    ['build hello.a -o hello', 'Assemble and link one module'],
    ['build driver.a -u DEFS -l LIB/sys.l -o sc68681', "With the SDK's definitions and library"],
    ['build prog.elf -o prog', "Make a module of a program that GNU's tools linked"],
    ['build --data font.bin -o font', 'Make a data module'],
  ],
  run({ options, operands }) {
    if (options.output !== undefined) {
      refuseMisfits(options);
      return buildOneModule(operands, options.output, options);
    }
    if (operands.length > 1 || /\.(a|asm|s|r|c|o|elf|bin)$/i.test(operands.at(0) ?? '')) {
      throw new Os9Error(`${operands[0]}: name the module's file with -o FILE`);
    }
    refuse(Object.keys(moduleOptions), options, 'is for one module, and needs -o FILE');
    return buildWholeProject(operands.at(0) ?? '.', options);
  },
});

function refuseMisfits(options: BuildOptions): void {
  refuse(Object.keys(projectOptions), options, 'is for a project, not for one module');
  if (options.data || options.raw) refuse(Object.keys(sourceOptions), options, 'is for sources');
  if (options.data) refuse(['stack'], options, 'is for a program');
  if (!options.raw && (options.entry ?? options['data-size']) !== undefined) {
    throw new Os9Error('--entry and --data-size go with --raw');
  }
}

function refuse(unwanted: string[], options: BuildOptions, cause: string): void {
  for (const [name, value] of Object.entries(options)) {
    const isGiven = Array.isArray(value)
      ? value.length > 0
      : value !== undefined && value !== false;
    if (isGiven && unwanted.includes(name)) throw new Os9Error(`--${name} ${cause}`);
  }
}
