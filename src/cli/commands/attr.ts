import { parseDate } from '../../os9/parse-date.js';
import { parseAttributes, parseOwner } from '../../rbf/attributes.js';
import type { FileStatus } from '../../rbf/descriptor.js';
import { expandOperands, withOperands, type Operand } from '../../rbf/operands.js';
import { defineCommand, jsonOption, type Option } from '../command.js';
import { parseGiven } from '../options/given.js';
import { imageOptions, openOptions } from '../options/image.js';
import { printJson } from '../output.js';
import { fileJson, printTable } from '../views/files.js';

const bitNames = {
  r: 'read',
  w: 'write',
  e: 'execute',
  pr: 'public-read',
  pw: 'public-write',
  pe: 'public-execute',
  s: 'single-user',
};

const bitOptions = Object.entries(bitNames).flatMap(([short, name]): [string, Option][] => [
  [name, { describe: `Set ${short}`, short }],
  [`no-${name}`, { describe: `Clear ${short}`, short: `n${short}` }],
]);

export default defineCommand({
  usage: 'IMAGE,PATH...',
  operands: [1, Infinity],
  options: {
    ...(Object.fromEntries(bitOptions) as object),
    set: { describe: 'Attributes, such as e,pe,npw or --e-rewr', value: 'LIST' },
    owner: { describe: 'Set the owner', short: 'o', value: 'GROUP.USER' },
    date: { describe: 'Set the date: YYYY-MM-DD, with HH:MM if wanted, or now', value: 'DATE' },
    recursive: { describe: 'Take in all below a directory' },
    quiet: { describe: 'Print nothing', short: 'q' },
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['attr disk.img,startup', 'Show attributes, owner and date'],
    ["attr -e -pe 'disk.img,CMDS/*'", 'Let everyone run the programs'],
    ['attr --recursive --owner 1.5 disk.img,USR/ANNA', 'Give a tree to a user'],
  ],
  run({ operands: locations, options }) {
    const flags: Record<string, unknown> = options;
    const changes = [
      options.set,
      ...bitOptions.map(([name, { short }]) => (flags[name] ? short : undefined)),
    ].filter((change) => change !== undefined);
    const owner = parseGiven(options, 'owner', parseOwner);
    const modified = parseGiven(options, 'date', parseDate);
    const write = changes.length > 0 || owner !== undefined || modified !== undefined;
    const files = withOperands(locations, { ...openOptions(options), write }, (operands) =>
      expandOperands(operands)
        .flatMap((operand) => filesOf(operand, options.recursive))
        .map(({ file, path }): [FileStatus, string] => {
          const change = (bits: number, list: string) => parseAttributes(list, bits);
          const attributes = changes.reduce(change, file.stat().attributes);
          if (write) file.setMetadata({ attributes, owner, modified });
          return [file.stat(), path || '/'];
        }),
    );
    if (options.json) printJson(files.map(([file, path]) => fileJson(file, path)));
    else if (!options.quiet) printTable(files);
    return 0;
  },
});

function filesOf({ volume, path }: Operand, recursive: boolean) {
  const below =
    recursive && volume.stat(path).isDirectory ? [...volume.walk(path, { sorted: true })] : [];
  return [
    { file: volume.open(path), path },
    ...below.map(({ sector, path }) => ({ file: volume.fileAt(sector), path })),
  ];
}
