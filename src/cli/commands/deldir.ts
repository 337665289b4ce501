import { deleteAt } from '../../rbf/delete-and-move.js';
import { defineCommand } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';

export default defineCommand({
  usage: 'IMAGE,PATH...',
  operands: [1, Infinity],
  options: {
    force: { describe: 'Pass over what does not exist', short: 'f' },
    quiet: { describe: 'Accepted; nothing is asked', short: 'q' },
    ...imageOptions,
  },
  examples: [['deldir disk.img,TMP', 'Delete a directory and all in it']],
  run({ operands, options }) {
    deleteAt(operands, { ...openOptions(options), only: 'directories', force: options.force });
    return 0;
  },
});
