// What a test needs from outside the repository. Use as `it.skipIf(!tool('srec_cat'))(...)`.
import { accessSync, constants, existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join, resolve } from 'node:path';

/** `found` itself; but .ci/run installs everything, so there a lack is a failure. */
export function required(what, found) {
  if (!found && process.env.OS9KIT_REQUIRE_TOOLS) throw new Error(`${what} is missing`);
  return found;
}

const existing = (path) => (existsSync(path) ? path : undefined);

/** The path of a program on the PATH. */
export function tool(name) {
  const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, name));
  return required(name, paths.find(existing));
}

/** Whether an image can be mounted here. */
export function hasFuse() {
  try {
    accessSync('/dev/fuse', constants.W_OK);
    createRequire(import.meta.url)('@cocalc/fuse-native');
  } catch {
    return required('FUSE', false);
  }
  return Boolean(tool('fusermount'));
}

/** The path of public test data in the folder `shared` beside the checkout. */
export function shared(name) {
  return required(name, existing(resolve(import.meta.dirname, '../../../shared', name)));
}

/** The path of a reference system in OS9_REFS: mwos, atari or nitros9. */
export function reference(name) {
  return process.env.OS9_REFS ? existing(join(process.env.OS9_REFS, name)) : undefined;
}
