// What a build is about to write must cost the user nothing.
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { wholeImageAt } from '../bootfile/sources.js';
import { checkModuleName } from '../module/rename.js';
import { onHostFile, Os9Error } from '../os9/error.js';
import { foldCase } from '../os9/text.js';
import { parseLocation } from '../rbf/location.js';
import { splitPath } from '../rbf/names.js';

type Locations = readonly (string | undefined)[];

/** A module is named after its file. */
export function moduleNameFor(output: string): string {
  const name = basename(parseLocation(output).path);
  checkModuleName(name, ', or name the module with -n');
  return name;
}

/** Refuses an output that is an input, another output or a disk image. */
export function checkOutputs(outputs: Locations, inputs: Locations): void {
  refuseClashes(outputs, inputs);
  for (const output of outputs) {
    const image = output === undefined ? undefined : wholeImageAt(output);
    if (image === undefined) continue;
    throw new Os9Error(`${image}: is a disk image; to write into it, name ${image},FILE`);
  }
}

/** Refuses an output that is an input or another output, under whatever name. */
export function refuseClashes(outputs: Locations, inputs: Locations): void {
  const read = new Set(
    inputs
      .filter((input) => input !== undefined)
      .flatMap((input) => [input, parseLocation(input).image ?? input])
      .map(identityOf),
  );
  const written = new Set<string>();
  for (const output of outputs.filter((each) => each !== undefined)) {
    const identity = identityOf(output);
    if (identity === undefined) continue;
    if (read.has(identity) || written.has(identity)) {
      const role = read.has(identity) ? 'an input' : 'another output';
      throw new Os9Error(`${output}: is also ${role}; give the output another name`);
    }
    written.add(identity);
  }
}

/** The same for all the names of one file. What is no file, such as /dev/null, has none. */
function identityOf(location: string): string | undefined {
  const { image, path } = parseLocation(location);
  if (image !== undefined) return `${identityOf(image)},${foldCase(splitPath(path).join('/'))}`;
  const status = onHostFile(path, () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  if (!status) return resolve(path);
  return status.isFile() ? `${status.dev}:${status.ino}` : undefined;
}
