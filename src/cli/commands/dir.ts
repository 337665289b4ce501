import type { FaultError } from '../../os9/error.js';
import { printable } from '../../os9/text.js';
import type { FileStatus } from '../../rbf/descriptor.js';
import { hasWildcard, splitPath } from '../../rbf/names.js';
import { expandOperands, placeOfOperand, withOperands, type Operand } from '../../rbf/operands.js';
import type { ListOptions } from '../../rbf/volume.js';
import { annotate } from '../annotate.js';
import { defineCommand, jsonOption } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { note, print, printJson } from '../output.js';
import { fileJson, printNames, printTable } from '../views/files.js';

export default defineCommand({
  usage: 'IMAGE[,PATH]...',
  operands: [1, Infinity],
  options: {
    extended: { describe: 'Show owner, date, attributes, sector and size', short: 'e' },
    long: { describe: 'The same as -e', short: 'l' },
    recursive: { describe: 'List all the directories below, too', short: 'r' },
    unsorted: { describe: 'Keep the order of the disk', short: 's' },
    all: { describe: 'Accepted; names that start with a dot are always shown', short: 'a' },
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['dir disk.img', 'List the root'],
    ['dir -e disk.img,CMDS', 'List a directory with all details'],
    ['dir -r --json disk.img', 'List every file, for a program'],
    ["dir 'disk.img,*/*.c'", 'List what matches'],
  ],
  run({ operands: locations, options }) {
    let status = 0;
    const onFault = ({ message }: FaultError) => {
      note(message);
      annotate({ severity: 'error', message });
      status = 1;
    };
    const how = { depth: options.recursive ? Infinity : 1, sorted: !options.unsorted, onFault };
    withOperands(locations, openOptions(options), (operands) => {
      if (options.json) {
        const files = operands.flatMap((operand) => [...listed(operand, how, true)]);
        return printJson(files.map(([file, path]) => fileJson(file, path)));
      }
      operands.forEach((operand, index) => {
        if (operands.length > 1)
          print(`${index > 0 ? '\n' : ''}${printable(placeOfOperand(operand))}:`);
        const files = listed(operand, how, options.recursive);
        if (options.extended || options.long) printTable(files);
        else printNames(files);
      });
    });
    return status;
  },
});

/** What a directory holds; or the files and directories that were named or matched. */
function* listed(
  operand: Operand,
  how: ListOptions,
  withPaths: boolean,
): Generator<[FileStatus, string]> {
  const isPattern = hasWildcard(operand.path);
  for (const { volume, path } of expandOperands([operand])) {
    const status = volume.stat(path);
    if (isPattern || !status.isDirectory) yield [status, splitPath(path).join('/')];
    if (!status.isDirectory || (isPattern && how.depth === 1)) continue;
    for (const file of volume.walk(path, how)) yield [file, withPaths ? file.path : file.name];
  }
}
