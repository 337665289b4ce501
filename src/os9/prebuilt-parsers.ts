/** binary-parser's code for a layout. It leaves numbers of 24 bits to `uint24`. */
type Parse = (record: Uint8Array, uint24: (bytes: Uint8Array) => number) => unknown;

/**
 * By `Layout.signature`. Here there are none. In the command line's bundles, where the code cache
 * holds them, scripts/prebuild-parsers.js puts all in this file's place.
 */
export const prebuiltParser: (signature: string) => Parse | undefined = () => undefined;
