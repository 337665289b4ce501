// The functions that generated code calls, by name.
import type { Bus } from '../bus.js';

/** The host's, with the count of their parameters. Those of its bus go with them. */
export const hostFunctions = {
  /** A routine by its number, the address of the next instruction, and four values. */
  perform: 6,
  /** Runs an opcode that has no handler in the table, as a handler would. */
  runUnlisted: 2,
  oddJump: 1,
  /** Tells of a marked address that will soon be hot. */
  noteRipe: 1,
  /** Makes or enlarges the region at a marked address. */
  translate: 1,
  copyBlock: 4,
  fillBlock: 4,
} as const;

export type HostFunction = keyof typeof hostFunctions | keyof Bus;

/** The core's. The quick ones deal with plain accesses, and leave the others to the bus. */
export type CoreFunction = `quick:${keyof Bus}` | 'evaluateFlags' | 'enter' | 'run';

export type FunctionName = HostFunction | CoreFunction;

/** The first places in the function table. */
export const fixedPlaces = {
  /** The handler of opcodes that have none yet. */
  unlisted: 0,
  /** The region at an instruction that cannot be translated. */
  emptyRegion: 1,
  firstHandler: 2,
} as const;
