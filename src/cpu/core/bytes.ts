import { core } from '../embedded.js';

/** The command line's bundles read these from dist/core.wasm instead, which is quicker. */
export const coreBytes = (): Uint8Array => Buffer.from(core.base64, 'base64');

/** How many of the core's handlers suit the 68000 alone. */
export const only68000 = core.only68000;
