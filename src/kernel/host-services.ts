import type { Call } from './call.js';
import { emulateFpu } from './math/fpu.js';
import { callMath } from './math/math-trap.js';

/**
 * A trap handler written for the host. `registers` are the caller's, with the PC already past the
 * function word and the condition codes as the caller left them. An OS-9 error that it throws
 * ends the process with that status. It returns the vector of an exception to raise, if any.
 */
export type HostTrapHandler = (call: Call, functionCode: number) => number | undefined;

export interface HostServices {
  /** By lower-case module name. F$TLink takes one when the system has no such module. */
  traps: Map<string, HostTrapHandler>;
  /**
   * Emulates the line-F instruction at `registers.pc` and moves the PC on. False leaves it to
   * the line-F exception. Failing with an exception's error, such as E$FPDivZer, raises that one.
   */
  lineF?: (call: Call) => boolean;
}

/** What the host does in the place of modules that a real system would load. */
export const hostServices: HostServices = {
  traps: new Map([['math', callMath]]),
  lineF: emulateFpu,
};
