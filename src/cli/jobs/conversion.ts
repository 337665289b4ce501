// The input and output of binex and exbin: files, files in images, or the standard streams.
import fs from 'node:fs';
import { Os9Error } from '../../os9/error.js';
import { readLocation, writeLocation } from '../../rbf/located-files.js';
import { parseLocation, withVolume } from '../../rbf/location.js';
import { readStandardInput } from './module-operands.js';
import { stdout, write } from '../output.js';

export const forceOption = { short: 'r', describe: 'Overwrite the output file' } as const;

export function readInput(location = '-'): { name: string; bytes: Uint8Array } {
  if (location === '-') return { name: 'standard input', bytes: readStandardInput() };
  return { name: location, bytes: readLocation(location) };
}

export function writeOutput(bytes: Uint8Array, force: boolean, location = '-'): void {
  if (location === '-') return write(stdout, bytes);
  if (!force && isTaken(location))
    throw new Os9Error(`${location}: already exists; -r overwrites it`, 'E$CEF');
  writeLocation(location, bytes);
}

function isTaken(location: string): boolean {
  const { image, path } = parseLocation(location);
  if (image === undefined) return fs.existsSync(path) && fs.statSync(path).isFile();
  return withVolume(image, {}, (volume) => volume.find(path) !== undefined);
}
