import { joinRecords, parseSRecords } from '../../module/s-records.js';
import { FaultError, Os9Error } from '../../os9/error.js';
import { parseHex } from '../../os9/numbers.js';
import { counted, hex } from '../../os9/text.js';
import { defineCommand } from '../command.js';
import { forceOption, readInput, writeOutput } from '../jobs/conversion.js';
import { isTerminal, note, stdout } from '../output.js';

export default defineCommand({
  usage: '[INPUT [OUTPUT]]',
  operands: [0, 2],
  options: {
    fill: { value: 'HEX', describe: 'The byte for gaps between records; by default FF' },
    force: forceOption,
  },
  examples: [['exbin rom.s37 rom.bin', 'Make a binary that starts at the lowest address']],
  run({ options, operands }) {
    if (operands.length < 2 && isTerminal(stdout))
      throw new Os9Error('name an output file: the result is binary');
    const fill = parseHex(options.fill ?? 'FF', '--fill', 0xff);
    const { name, bytes } = readInput(operands.at(0));
    const { records, entry } = parseSRecords(bytes, name);
    if (records.length === 0 && entry === undefined)
      throw new FaultError(`${name}: holds no S-records with data`);
    const block = joinRecords(records, name, { fill }).at(0) ?? {
      address: 0,
      bytes: new Uint8Array(),
    };
    writeOutput(block.bytes, options.force, operands.at(1));
    if (block.address > 0)
      note(`${name}: ${counted(block.bytes.length, 'byte')} from address $${hex(block.address)}`);
    if (entry === undefined) note(`${name}: warning: there is no end record, so it may be cut off`);
    return 0;
  },
});
