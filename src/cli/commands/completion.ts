import { defineCommand } from '../command.js';
import { printCompletionScript } from '../help.js';

export default defineCommand({
  usage: '',
  operands: [0, 0],
  options: {},
  examples: [['completion >> ~/.bashrc', 'Complete commands and options with Tab']],
  run() {
    printCompletionScript();
    return 0;
  },
});
