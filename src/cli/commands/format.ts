import fs from 'node:fs';
import { Os9Error } from '../../os9/error.js';
import { parseInteger, parseSize } from '../../os9/numbers.js';
import { formatImage } from '../../rbf/format.js';
import { parseLocation } from '../../rbf/location.js';
import { presetNames } from '../../rbf/presets.js';
import { defineCommand, jsonOption } from '../command.js';
import { parseGiven } from '../options/given.js';
import { printJson } from '../output.js';
import { printVolumeSummary, volumeSummary } from '../views/volume.js';

export default defineCommand({
  usage: 'IMAGE --size SIZE | --preset NAME',
  operands: [1, 1],
  options: {
    size: { describe: 'The size of a hard disk, such as 8M', value: 'SIZE' },
    preset: { describe: 'A usual floppy', value: 'NAME', choices: presetNames },
    'sector-size': { describe: 'Bytes in a sector, 256 to 32768', value: 'BYTES' },
    'cluster-size': { describe: 'Sectors in a cluster', short: 'c', value: 'SECTORS' },
    name: { describe: "The volume's name", short: 'v', value: 'TEXT' },
    '6809': { describe: 'Make the hard disk one for OS-9/6809' },
    force: { describe: 'Replace a file that exists', short: 'f' },
    quiet: { describe: 'Print nothing', short: 'q' },
    json: jsonOption,
  },
  examples: [
    ['format hd.img --size 8M --name Work', 'Make a hard disk'],
    ['format cf.img --size 1G --sector-size 512', 'Make a sparse image for a CF card'],
    ['format floppy.dsk --preset coco', 'Make a CoCo floppy'],
  ],
  run({ operands: [location], options }) {
    const { image = location, path } = parseLocation(location);
    if (image !== location && path !== '') {
      throw new Os9Error(`${location}: is a path in an image; only a whole image can be formatted`);
    }
    const wanted = {
      size: parseGiven(options, 'size', parseSize),
      sectorSize: parseGiven(options, 'sector-size', parseSize),
      clusterSize: parseGiven(options, 'cluster-size', parseInteger),
      preset: options.preset,
      name: options.name,
      is6809: options['6809'] || undefined,
    };
    if (fs.existsSync(image) && !options.force) {
      throw new Os9Error(`${image}: already exists; --force replaces it`);
    }
    const summary = formatImage(image, wanted, volumeSummary);
    if (options.json) printJson(summary);
    else if (!options.quiet) printVolumeSummary(summary);
    return 0;
  },
});
