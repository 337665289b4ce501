import { formatSRecords } from '../../module/s-records.js';
import { parseHex, parseInteger } from '../../os9/numbers.js';
import { defineCommand } from '../command.js';
import { forceOption, readInput, writeOutput } from '../jobs/conversion.js';
import { parseGiven } from '../options/given.js';

const lineEnds = { lf: '\n', crlf: '\r\n', cr: '\r' };

export default defineCommand({
  usage: '[INPUT [OUTPUT]]',
  operands: [0, 2],
  options: {
    address: { short: 'a', value: 'HEX', describe: 'The load address; by default 0' },
    type: {
      short: 's',
      value: 'N',
      choices: ['1', '2', '3'],
      describe: 'S1, S2 or S3 records; by default the first that holds the addresses',
    },
    entry: { value: 'HEX', describe: 'The start address for the end record' },
    header: { value: 'TEXT', describe: 'The text of the S0 record' },
    width: { value: 'N', describe: 'Data bytes in a record; by default 32' },
    'line-end': { value: 'END', choices: ['lf', 'crlf', 'cr'], describe: 'By default lf' },
    force: forceOption,
  },
  examples: [
    ['binex -a=FF800000 rom.bin rom.s37', 'Make S-records for an EPROM programmer'],
    ['binex -s2 system.img,CMDS/echo', 'Print a file of an image as S2 records'],
  ],
  run({ options, operands: [input, output] }) {
    const lines = formatSRecords(readInput(input).bytes, {
      address: parseHex(options.address ?? '0', '-a'),
      entry: parseHex(options.entry ?? '0', '--entry'),
      header: options.header,
      kind: options.type && Number(options.type),
      bytesPerRecord: parseGiven(options, 'width', parseInteger),
    });
    writeOutput(
      Buffer.from([...lines, ''].join(lineEnds[options['line-end'] ?? 'lf'])),
      options.force,
      output,
    );
    return 0;
  },
});
