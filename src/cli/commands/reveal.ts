import { parseInteger } from '../../os9/numbers.js';
import { printable } from '../../os9/text.js';
import { parseImageLocation, withVolume } from '../../rbf/location.js';
import { revealSectors, type Revelation, type SectorUse } from '../../rbf/reveal.js';
import { defineCommand, jsonOption } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { print, printJson } from '../output.js';

export default defineCommand({
  usage: 'IMAGE SECTOR...',
  operands: [2, Infinity],
  options: {
    bytes: { describe: 'The numbers are byte offsets in the volume', short: 'b' },
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['reveal disk.img 1234', 'Say what owns a sector'],
    ['reveal --bytes disk.img 0x4d200', 'Say what owns a byte'],
  ],
  run({ operands: [location, ...words], options }) {
    const numbers = words.map((word) => parseInteger(word, 'sector', Number.MAX_SAFE_INTEGER));
    const revelations = withVolume(
      parseImageLocation(location).image,
      openOptions(options),
      (volume) => {
        const unit = options.bytes ? volume.identification.sectorSize : 1;
        return revealSectors(
          volume,
          numbers.map((number) => Math.floor(number / unit)),
        );
      },
    );
    if (options.json) printJson(revelations);
    else
      for (const found of revelations)
        print(`sector ${found.sector}: ${printable(describe(found))}`);
    return 0;
  },
});

function describe({ allocated, uses }: Revelation): string {
  const owners = uses.map(describeUse).join('; also ');
  if (uses.length === 0) return allocated ? 'allocated, but in no file' : 'free';
  if (uses.every((use) => 'deleted' in use)) return `free; was ${owners}`;
  return allocated ? owners : `${owners}; but free in the bitmap`;
}

function describeUse(use: SectorUse): string {
  if (use.kind === 'system') return use.name;
  if (use.kind === 'descriptor') return `the descriptor of ${use.path}`;
  const place = use.kind === 'data' ? `from byte ${use.offset}` : 'past its end';
  return `${use.path}, ${place} (segment ${use.segment})`;
}
