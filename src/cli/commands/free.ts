import type { Image } from '../../media/image.js';
import { parseImageLocation, withVolume } from '../../rbf/location.js';
import { defineCommand, jsonOption } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { print, printJson } from '../output.js';
import {
  freeRuns,
  printAllocationMap,
  printVolumeSummary,
  volumeSummary,
} from '../views/volume.js';

export default defineCommand({
  usage: 'IMAGE',
  operands: [1, 1],
  options: {
    map: { describe: 'Draw the allocation', short: 'm' },
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['free disk.img', 'Show the name, geometry and free space'],
    ['free --map disk.img', 'See how scattered the free space is'],
  ],
  run({ operands: [location], options }) {
    withVolume(parseImageLocation(location).image, openOptions(options), (volume) => {
      const { form } = volume.device as Image;
      if (options.json) {
        return printJson({
          ...volumeSummary(volume),
          form,
          freeRuns: options.map ? freeRuns(volume) : undefined,
        });
      }
      printVolumeSummary(volumeSummary(volume));
      if (form.join() !== 'raw') print(`Image: ${form.join(', ')}`);
      if (options.map) printAllocationMap(volume);
    });
    return 0;
  },
});
