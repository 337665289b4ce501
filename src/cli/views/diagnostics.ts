import { type Diagnostic, diagnosticHeading } from '../../os9/diagnostic.js';
import { printable } from '../../os9/text.js';
import { annotate } from '../annotate.js';
import { note } from '../output.js';

const tabWidth = 8;
/** How much of a long line is shown on each side of the column. */
const context = 100;
/** How many links of a long chain are shown at each end. */
const chainEnd = 4;

/** Prints each finding on standard error, with its line and the macros and files that led to it. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  for (const diagnostic of diagnostics) {
    const { source, column, chain = [] } = diagnostic;
    note(diagnosticHeading(diagnostic));
    if (source !== undefined && column !== undefined) showLine(source, column - 1);
    const links = chain.map(({ step, file, line }) => `  ${step} at ${file}:${line}`);
    const hidden = links.length - 2 * chainEnd;
    if (hidden > 1) links.splice(chainEnd, hidden, `  ... ${hidden} more`);
    links.forEach(note);
    annotate(diagnostic);
  }
}

function showLine(source: string, position: number): void {
  const start = Math.max(position - context, 0);
  const shownTo = (end: number) => printable(expandTabs(source.slice(start, end)));
  note(`  | ${shownTo(position + context)}`.trimEnd());
  note(`  | ${' '.repeat(shownTo(position).length)}^`);
}

function expandTabs(text: string): string {
  return text
    .split('\t')
    .reduce((line, piece) => line + ' '.repeat(tabWidth - (line.length % tabWidth)) + piece);
}
