import { Os9Error } from '../os9/error.js';
import { longestName } from './generations.js';
import { moduleHeader } from './header.js';
import { sealModule } from './seal.js';
import { appendString, overwriteString, trailerSize } from './strings.js';

export function checkModuleName(name: string, cure = ''): void {
  if (!/^[\w.$]+$/.test(name) || name.length > longestName) {
    const rule = `up to ${longestName} letters, digits, "_", "." and "$"`;
    throw new Os9Error(`"${name}" is not a module name: use ${rule}${cure}`, 'E$BNam');
  }
}

/** A sealed copy of a 68K module under another name. A longer name makes it grow. */
export function renameModule(module: Uint8Array, name: string): Uint8Array {
  // The new name starts where Microware's fixmod puts it, unless that byte is in use.
  const bodySize = module.at(-trailerSize) === 0 ? module.length - trailerSize : undefined;
  const { nameOffset } = moduleHeader.read(module);
  const inPlace = nameOffset >= moduleHeader.size && overwriteString(module, name, nameOffset);
  const renamed = inPlace || appendString(module, name, bodySize);
  moduleHeader.write(renamed.module, { nameOffset: renamed.offset });
  return sealModule(renamed.module);
}
