import { deleteAt } from '../../rbf/delete-and-move.js';
import { defineCommand } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';

export default defineCommand({
  usage: 'IMAGE,PATH...',
  operands: [1, Infinity],
  options: {
    recursive: { describe: 'Delete directories too, with all that they hold', short: 'r' },
    force: { describe: 'Pass over what does not exist', short: 'f' },
    ...imageOptions,
  },
  examples: [
    ['del disk.img,OldBoot', 'Delete a file'],
    ["del 'disk.img,SRC/*.bak'", 'Delete what matches'],
  ],
  run({ operands, options }) {
    const only = options.recursive ? undefined : 'files';
    deleteAt(operands, { ...openOptions(options), only, force: options.force });
    return 0;
  },
});
