import { Os9Error } from '../os9/error.js';
import { guestModules } from './embedded.js';

/** The modules that os9kit carries: `builtin:NAME` in a bootlist. */
export const guestModuleNames: readonly string[] = Object.keys(guestModules);

/** A fresh copy of the module assembled from src/guest/NAME.a. */
export function guestModule(name: string): Uint8Array {
  if (!guestModuleNames.includes(name)) {
    throw new Os9Error(`builtin:${name}: no such module; there are ${guestModuleNames.join(', ')}`);
  }
  return new Uint8Array(Buffer.from(guestModules[name], 'base64'));
}
