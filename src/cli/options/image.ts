import { containerNames } from '../../media/form-options.js';
import type { ImageOptions } from '../../media/image.js';
import { parseInteger, parseSize } from '../../os9/numbers.js';
import type { Invocation } from '../command.js';
import { note } from '../output.js';

/** The flags that overrule what is found out about an image file. */
export const imageOptions = {
  container: { describe: "The image's container", value: 'NAME', choices: containerNames },
  offset: { describe: 'Bytes before the volume', value: 'SIZE' },
  volume: { describe: 'Which volume of several in the image, from 1', value: 'N' },
  swapped: { describe: "The image's bytes are swapped in pairs" },
  padded: { describe: 'Each 512-byte block of the image holds 256 bytes' },
  track0: { describe: 'Sectors on a short track 0 that the image fills up', value: 'N' },
} as const;

export function openOptions(given: Invocation<typeof imageOptions>['options']): ImageOptions {
  const { container, offset, volume, swapped, padded, track0 } = given;
  return {
    container,
    offset: offset === undefined ? undefined : parseSize(offset, '--offset'),
    volume: volume === undefined ? undefined : parseInteger(volume, '--volume'),
    swapped: swapped || undefined,
    padded: padded || undefined,
    track0: track0 === undefined ? undefined : parseInteger(track0, '--track0'),
    onNote: note,
  };
}
