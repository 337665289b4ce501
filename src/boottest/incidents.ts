// What goes wrong without stopping the machine, and when a test passes in spite of it.
import type { Cause } from './report.js';
import type { GrowingText } from './transcript.js';

export const mostIncidents = 1000;

export interface Incident {
  cause: Cause;
  /** How much output there had been. */
  position: number;
  /** Whether it is only a warning. */
  isExcused: boolean;
}

/** The time from one typing to the next. */
export interface Exchange {
  /** Where in the output each of its expectations was met. */
  matchEnds: number[];
  /** The count of incidents before it. */
  firstIncident: number;
}

/**
 * At the end of an exchange. A start-up failure is excused by any expectation that is met later.
 * A fault needs one of its own exchange, and not on the last, open line: a prompt proves nothing.
 */
export function excuseExpected(
  incidents: readonly Incident[],
  { matchEnds, firstIncident }: Exchange,
  output: GrowingText,
): void {
  const lastMatch = matchEnds.at(-1);
  if (lastMatch === undefined || incidents.length === 0) return;
  const lastInLine = matchEnds.findLast((end) => output.from(end - 1).includes('\n')) ?? 0;
  incidents.forEach((incident, index) => {
    const { cause, position } = incident;
    incident.isExcused ||=
      cause.kind === 'start-up'
        ? position < lastMatch
        : index >= firstIncident && position < lastInLine;
  });
}
