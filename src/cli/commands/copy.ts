import { Os9Error } from '../../os9/error.js';
import { counted } from '../../os9/text.js';
import { parseOwner } from '../../rbf/attributes.js';
import { copy } from '../../rbf/copy.js';
import { annotate } from '../annotate.js';
import { defineCommand, jsonOption } from '../command.js';
import { parseGiven } from '../options/given.js';
import { imageOptions, openOptions } from '../options/image.js';
import { note, printJson } from '../output.js';
import { withProgress } from '../progress.js';

export default defineCommand({
  usage: 'SOURCE... TARGET',
  operands: [1, Infinity],
  options: {
    recursive: { describe: 'Copy directories, and save what a damaged one allows', short: 'r' },
    force: { describe: 'Replace files that exist', short: 'f' },
    text: { describe: 'Convert the line ends of text files', short: 'l' },
    attributes: { describe: 'For the copies, such as e,pe,npr or --e-rewr', value: 'LIST' },
    owner: { describe: 'For the copies', short: 'o', value: 'GROUP.USER' },
    into: { describe: 'The target, so that every operand is a source', short: 'w', value: 'DIR' },
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['copy hello disk.img,CMDS', 'Copy a program into a directory'],
    ['copy --text startup.txt disk.img,startup', "Copy a text file, with OS-9's line ends"],
    ['copy -r disk.img, out', 'Extract a whole image'],
    ["copy 'old.img,CMDS/*' new.img,CMDS", 'Copy between images'],
  ],
  run({ operands, options }) {
    const sources = options.into === undefined ? operands.slice(0, -1) : operands;
    const target =
      options.into === undefined ? operands[sources.length] : asDirectory(options.into);
    if (sources.length === 0) throw new Os9Error(`${target}: needs a target to be copied to`);
    const { recursive, force, text, attributes } = options;
    const owner = parseGiven(options, 'owner', parseOwner);
    const how = { ...openOptions(options), recursive, force, text, attributes, owner };
    const report = withProgress('Copying', (onProgress) =>
      copy(sources, target, { ...how, onProgress }),
    );
    if (options.json) printJson(report);
    for (const message of report.losses) {
      note(message);
      annotate({ severity: 'error', message });
    }
    if (report.losses.length === 0) return 0;
    note(`Copied ${counted(report.files, 'file')} whole; the rest is as listed above.`);
    return 1;
  },
});

/** With a final slash, a missing directory is an error and not a new name. */
function asDirectory(location: string): string {
  return /[,/\\]$/.test(location) ? location : `${location}/`;
}
