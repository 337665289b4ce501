import { basename, dirname, join } from 'node:path';
import { parseModuleOwner } from '../../link/header-fields.js';
import { readLibrary } from '../../link/library.js';
import { link, type LinkOptions } from '../../link/link.js';
import { Os9Error } from '../../os9/error.js';
import { findHostPath } from '../../os9/host-files.js';
import { parseHex, parseInteger } from '../../os9/numbers.js';
import { checkOutputs, moduleNameFor } from '../../project/outputs.js';
import { readLocation, writeLocation } from '../../rbf/located-files.js';
import { parseLocation } from '../../rbf/location.js';
import { type Command, defineCommand, type Invocation, jsonOption } from '../command.js';
import { argumentFileOption, withArgumentFile } from '../options/argument-file.js';
import { printJson, stdout, write } from '../output.js';
import { printDiagnostics } from '../views/diagnostics.js';

const ignored = 'Accepted for old makefiles';
const boundaries = ['2', '4', '8', '16'];

const options = {
  output: {
    describe: 'The file to write, which names the module (default: output)',
    short: 'o',
    value: 'FILE',
  },
  library: {
    describe: 'Search a library, before the built-in sys.l',
    short: 'l',
    value: 'FILE',
    repeat: true,
  },
  name: { describe: "The module's name", short: 'n', value: 'NAME' },
  owner: {
    describe: "The module's owner (default: $GRPUSER, or 0.0)",
    short: 'gu',
    value: 'GROUP.USER',
  },
  edition: { describe: "The module's edition", short: 'e', value: 'N' },
  revision: { describe: "The module's revision", short: 'R', value: 'N' },
  permissions: { describe: "The module's permissions (default: 555)", short: 'p', value: 'HEX' },
  stack: { describe: 'Add this many KiB of stack', short: 'M', value: 'N[k]' },
  sticky: { describe: 'Keep the module in memory when it is not in use', short: 'S' },
  'initial-data': { describe: 'Allow initialised variables in a system module', short: 'i' },
  'jump-table': { describe: 'Reach distant calls through a jump table', short: 'a' },
  align: { describe: 'Align each psect', short: 'b', value: 'N', choices: boundaries },
  raw: {
    describe: 'Write bare code for this address, as for a ROM',
    short: 'r',
    value: 'HEX',
    bare: '0',
  },
  map: { describe: 'Print or write where the psects went', short: 'm', value: 'FILE', bare: '-' },
  symbols: { describe: 'The same, with the symbols', short: 's', value: 'FILE', bare: '-' },
  alphabetical: { describe: 'Order the symbols by name', short: 'w' },
  debug: {
    describe: 'Also write FILE.stb for debuggers, into the folder STB if there is one',
    short: 'g',
  },
  'jump-map': { describe: ignored, short: 'j' },
  ansi: { describe: ignored, short: 'c' },
  verbose: { describe: ignored, short: 'v' },
  target: { describe: ignored, short: 't', value: 'os9_68k', choices: ['os9_68k', 'os9_68K'] },
  threads: { describe: ignored, short: 'mt', value: 'e|w|q' },
  'file-permissions': { describe: ignored, short: 'f', value: 'LIST' },
  arguments: argumentFileOption,
  json: jsonOption,
} as const;

type Given = Invocation<typeof options>['options'];

function linkOptions(given: Given, output: string): LinkOptions {
  const number = (text: string | undefined, what: string, largest?: number) =>
    text === undefined ? undefined : parseInteger(text, what, largest);
  const hexadecimal = (text: string | undefined, what: string, largest?: number) =>
    text === undefined ? undefined : parseHex(text, what, largest);
  const owner = given.owner ?? process.env.GRPUSER;
  return {
    name: given.name ?? (given.raw === undefined ? moduleNameFor(output) : undefined),
    owner: owner ? parseModuleOwner(owner) : undefined,
    edition: number(given.edition, '-e', 0xffff),
    revision: number(given.revision, '-R', 0xff),
    permissions: hexadecimal(given.permissions, '-p', 0xffff),
    extraStack: (number(given.stack?.replace(/k$/i, ''), '-M', 0xfffff) ?? 0) * 1024,
    sticky: given.sticky,
    asProgram: given['initial-data'],
    debugSymbols: given.debug,
    jumpTable: given['jump-table'],
    alignment: number(given.align, '-b'),
    rawOrigin: hexadecimal(given.raw === '' ? '0' : given.raw, '-r'),
    map: { brief: given.symbols === undefined, alphabetical: given.alphabetical },
  };
}

function symbolFileFor(output: string): string {
  const folder = findHostPath(dirname(output), 'STB');
  const isInImage = parseLocation(output).image !== undefined;
  return `${folder === undefined || isInImage ? output : join(folder, basename(output))}.stb`;
}

const l68: Command<typeof options> = defineCommand({
  usage: 'ROF...',
  operands: [0, Infinity],
  options,
  examples: [
    ['l68 hello.r -o=hello', 'Link a program'],
    [
      'l68 -l=LIB/sys.l -gu=0.0 LIB/scfstat.l sc68681.r -O=sc68681',
      "Link a driver with the SDK's libraries",
    ],
    ['l68 main.r util.r -o=tool -s=tool.map', 'Write a map with the symbols'],
  ],
  run(invocation) {
    const { options: given, operands } = withArgumentFile(
      'l68',
      l68,
      invocation,
      invocation.options.arguments,
    );
    if (operands.length === 0) throw new Os9Error('give a ROF; usage: os9kit l68 ROF...');
    const { output = 'output' } = given;
    const mapFile = given.symbols ?? given.map;
    checkOutputs([output, mapFile === '-' ? undefined : mapFile], [...operands, ...given.library]);
    const read = (file: string) => readLibrary(file, readLocation(file));
    const objects = operands.flatMap((file) => read(file).members);
    const { module, symbolModule, name, map, diagnostics } = link(
      objects,
      given.library.map(read),
      linkOptions(given, output),
    );
    if (module) writeLocation(output, module);
    if (symbolModule) writeLocation(symbolFileFor(output), symbolModule);
    if (mapFile !== undefined && mapFile !== '-') writeLocation(mapFile, Buffer.from(map));
    if (given.json) printJson({ name, size: module?.length, map, diagnostics });
    else if (mapFile === '-') write(stdout, map);
    printDiagnostics(diagnostics);
    return module ? 0 : 1;
  },
});

export default l68;
