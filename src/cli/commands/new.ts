import { printable } from '../../os9/text.js';
import { createProject } from '../../project/create.js';
import { defineCommand, jsonOption } from '../command.js';
import { print, printJson } from '../output.js';

export default defineCommand({
  usage: 'DIR',
  operands: [1, 1],
  options: { json: jsonOption },
  examples: [['new board', 'Write a small system, with its shell, into the folder board']],
  run({ options, operands: [folder] }) {
    const files = createProject(folder);
    if (options.json) printJson({ folder, files });
    else print(printable(`Created ${folder}. In it, run: os9kit build --test`));
    return 0;
  },
});
