import { moveAt } from '../../rbf/delete-and-move.js';
import { defineCommand } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';

export default defineCommand({
  usage: 'IMAGE,PATH... NAME | IMAGE,PATH',
  operands: [2, Infinity],
  options: {
    force: { describe: 'Replace a file that exists', short: 'f' },
    ...imageOptions,
  },
  examples: [
    ['rename disk.img,CMDS/prog prog.old', 'Rename within the directory'],
    ["rename 'disk.img,*.c' disk.img,SRC", 'Move files into a directory'],
  ],
  run({ operands, options }) {
    const target = operands[operands.length - 1];
    moveAt(operands.slice(0, -1), target, { ...openOptions(options), force: options.force });
    return 0;
  },
});
