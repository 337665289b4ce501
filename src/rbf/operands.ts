import { expandWildcards, parseImageLocation, withVolumes, type OpenOptions } from './location.js';
import type { Volume } from './volume.js';

/** A path on an open volume. */
export interface Operand {
  volume: Volume;
  path: string;
}

/**
 * Opens the images that the locations name. With `write`, all that `work` does to them is one
 * transaction, so a failure at the last location leaves the first as it was.
 */
export function withOperands<Result>(
  locations: string[],
  options: OpenOptions,
  work: (operands: Operand[]) => Result,
): Result {
  const parsed = locations.map(parseImageLocation);
  const images = [...new Set(parsed.map(({ image }) => image))];
  return withVolumes(
    images.map((path) => ({ ...options, path })),
    (volumeOf) => {
      const operands = parsed.map(({ image, path }) => ({ volume: volumeOf(image), path }));
      const changed = options.write ? images.map(volumeOf) : [];
      const nest = (inner: () => Result, volume: Volume) => () => volume.transaction(inner);
      return changed.reduce(nest, () => work(operands))();
    },
  );
}

export function expandOperands(operands: Operand[]): Operand[] {
  return operands.flatMap(({ volume, path: pattern }) =>
    expandWildcards(volume, pattern).map((path) => ({ volume, path })),
  );
}

/** What messages call it. */
export function placeOfOperand({ volume, path }: Operand): string {
  return `${volume.device.name},${path}`;
}
