import { assemble } from '../../asm/assemble.js';
import { parseDefines } from '../../asm/defines.js';
import { parseProcessor } from '../../asm/instructions/processors.js';
import type { AssemblerOptions } from '../../asm/options.js';
import { writeRof } from '../../link/rof.js';
import { Os9Error } from '../../os9/error.js';
import { checkOutputs } from '../../project/outputs.js';
import { readLocation, writeLocation } from '../../rbf/located-files.js';
import { type Command, defineCommand, type Invocation, jsonOption } from '../command.js';
import { argumentFileOption, withArgumentFile } from '../options/argument-file.js';
import { parseGiven } from '../options/given.js';
import { printJson, stdout, write } from '../output.js';
import { printDiagnostics } from '../views/diagnostics.js';

const ignored = 'Accepted for old makefiles; the listing has no pages';

const options = {
  output: {
    describe: 'Write the ROF; without it the source is only checked',
    short: 'o',
    value: 'FILE',
  },
  use: { describe: 'Look for `use` files in DIR', short: 'u', value: 'DIR', repeat: true },
  define: {
    describe: 'Define a symbol, as 1 by default',
    short: 'a',
    value: 'NAME[=N]',
    repeat: true,
  },
  cpu: {
    describe: 'Refuse what this processor lacks: 0 to 6, 68000 to 68060 or cpu32',
    short: 'm',
    value: 'CPU',
  },
  'short-branches': { describe: 'Make each branch as short as it can be', short: 'b' },
  'long-externals': { describe: 'As -b, with 32-bit branches to externals', short: 'bt' },
  'long-branches': { describe: 'Make unsized branches 32 bits wide', short: 'y' },
  padding: {
    describe: 'Pad the sections to this boundary (default: 4)',
    short: 'p',
    value: 'N',
    choices: ['2', '4', '8', '16'],
  },
  listing: { describe: 'Print a listing', short: 'l' },
  expansions: { describe: 'List macro expansions', short: 'x' },
  conditionals: { describe: 'List conditionals and the lines they leave out', short: 'c' },
  'all-bytes': { describe: 'List all the bytes of each line', short: 'g' },
  symbols: { describe: 'Print the symbol table', short: 's' },
  quiet: { describe: 'Print no warnings', short: 'q' },
  'page-length': { describe: ignored, short: 'd', value: 'N' },
  'form-feeds': { describe: ignored, short: 'f' },
  arguments: argumentFileOption,
  json: jsonOption,
} as const;

function assemblerOptions(given: Invocation<typeof options>['options']): AssemblerOptions {
  const isShort = given['short-branches'] || given['long-externals'];
  return {
    includeFolders: given.use,
    defines: parseDefines(given.define),
    processor: parseGiven(given, 'cpu', parseProcessor),
    branches: isShort ? 'shortest' : given['long-branches'] ? 'long' : undefined,
    longExternalBranches: given['long-externals'],
    padding: given.padding && Number(given.padding),
    listing: (given.listing || given.symbols) && {
      lines: given.listing,
      macroExpansions: given.expansions,
      conditionals: given.conditionals,
      allBytes: given['all-bytes'],
      symbols: given.symbols,
    },
  };
}

const r68: Command<typeof options> = defineCommand({
  usage: 'SOURCE',
  operands: [0, 1],
  options,
  examples: [
    ['r68 hello.a -o=hello.r', 'Assemble a source'],
    ['r68 -qb -u=DEFS -aFASTCONS term.a -o=term.r', 'With a folder of definitions and a symbol'],
    ['r68 -lx hello.a', 'Print a listing, macro expansions included'],
  ],
  run(invocation) {
    const { options: given, operands } = withArgumentFile(
      'r68',
      r68,
      invocation,
      invocation.options.arguments,
    );
    if (operands.length !== 1) throw new Os9Error('give one source; usage: os9kit r68 SOURCE');
    const [source] = operands;
    checkOutputs([given.output], operands);
    const { object, listing, diagnostics } = assemble(
      source,
      readLocation(source),
      assemblerOptions(given),
    );
    if (object && given.output !== undefined) writeLocation(given.output, writeRof(object));
    if (given.json) printJson({ psect: object?.name, listing, diagnostics });
    else write(stdout, listing);
    printDiagnostics(diagnostics.filter(({ severity }) => !given.quiet || severity === 'error'));
    return object ? 0 : 1;
  },
});

export default r68;
