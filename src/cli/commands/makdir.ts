import { parseOwner } from '../../rbf/attributes.js';
import { withOperands } from '../../rbf/operands.js';
import { defineCommand } from '../command.js';
import { parseGiven } from '../options/given.js';
import { imageOptions, openOptions } from '../options/image.js';

export default defineCommand({
  usage: 'IMAGE,PATH...',
  operands: [1, Infinity],
  options: {
    parents: {
      describe: 'Make missing parents too, and accept a directory that exists',
      short: 'p',
    },
    owner: { describe: 'For the new directories', short: 'o', value: 'GROUP.USER' },
    ...imageOptions,
  },
  examples: [
    ['makdir disk.img,CMDS disk.img,SYS', 'Make two directories'],
    ['makdir -p disk.img,USR/ANNA/SRC', 'Make a whole path'],
  ],
  run({ operands: locations, options }) {
    const owner = parseGiven(options, 'owner', parseOwner);
    withOperands(locations, { ...openOptions(options), write: true }, (operands) => {
      for (const { volume, path } of operands) {
        volume.makeDirectory(path, { parents: options.parents, owner });
      }
    });
    return 0;
  },
});
