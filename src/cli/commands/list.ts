import { expandOperands, withOperands } from '../../rbf/operands.js';
import { toHostText } from '../../rbf/text.js';
import { defineCommand } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { stdout, write } from '../output.js';

export default defineCommand({
  usage: 'IMAGE,PATH...',
  operands: [1, Infinity],
  options: {
    raw: { describe: 'Keep the CR line ends of text files' },
    ...imageOptions,
  },
  examples: [
    ['list disk.img,startup', 'Print a text file'],
    ['list --raw disk.img,SYS/password | od -c', 'Print the bytes as they are'],
  ],
  run({ operands: locations, options }) {
    withOperands(locations, openOptions(options), (operands) => {
      for (const { volume, path } of expandOperands(operands)) {
        const bytes = volume.readFile(path);
        write(stdout, options.raw ? bytes : toHostText(bytes));
      }
    });
    return 0;
  },
});
