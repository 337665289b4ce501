import { describeFinding } from '../../bootfile/findings.js';
import { ConsoleDecoder } from '../../boottest/console-text.js';
import { describeChanges, describeFailure, describeSystem } from '../../boottest/describe.js';
import type { BootReport } from '../../boottest/report.js';
import { counted, printable } from '../../os9/text.js';
import { annotate } from '../annotate.js';
import { colour } from '../colour.js';
import { flush, note, print, stderr, write } from '../output.js';

const traceLinesPerWrite = 200;
const longestLine = 1 << 16;
const millisecondsBetweenFlushes = 50;

/** Shows the guest's console line by line, with control codes made harmless, and any trace. */
export class ConsolePrinter {
  private readonly decoder = new ConsoleDecoder();
  private line = '';
  private lastFlush = 0;
  private readonly traced: string[] = [];

  readonly take = (bytes: Uint8Array): void => {
    const [first, ...others] = this.decoder.decode(bytes).split('\n');
    this.line += first;
    for (const next of others) this.endLine(next);
    if (this.line.length > longestLine) this.endLine();
  };

  readonly trace = (line: string): void => {
    if (this.traced.push(printable(line)) >= traceLinesPerWrite) this.flushTrace();
  };

  finish(): void {
    this.flushTrace();
    this.line += this.decoder.flush();
    if (this.line !== '') this.endLine();
  }

  private flushTrace(): void {
    if (this.traced.length > 0) write(stderr, `${this.traced.splice(0).join('\n')}\n`);
  }

  private endLine(next = ''): void {
    this.flushTrace();
    print(this.line.trimEnd().split('\t').map(printable).join('\t'));
    this.line = next;
    if (Date.now() - this.lastFlush < millisecondsBetweenFlushes) return;
    this.lastFlush = Date.now();
    flush();
  }
}

/** The warnings, on standard error, and the failure as an annotation. */
export function noteBootFindings({ name, findings, warnings, failure }: BootReport): void {
  const lines = [
    ...findings
      .filter(({ message }) => !failure?.message.endsWith(message))
      .map((finding) => describeFinding(finding, name)),
    ...warnings.map((warning) => `${name}: warning: ${warning}`),
  ];
  for (const line of lines) {
    note(line);
    annotate({ severity: 'warning', message: line, file: name });
  }
  if (failure) annotate({ severity: 'error', message: failure.message, file: name });
}

/** The verdict, what ran, and on a failure the diagnosis. */
export function printBootReport(report: BootReport): void {
  const { name, failure, system, stage, steps } = report;
  const outcome = steps.length > 0 ? counted(steps.length, 'step') : stage;
  print(
    failure
      ? `${colour.bad('FAILED')} ${printable(`${name}: ${failure.kind}: ${failure.message}`)}`
      : `${colour.good('passed')} ${printable(name)}: ${outcome}`,
  );
  const context = [
    ...(system ? [`ran ${describeSystem(system)}`] : []),
    ...describeChanges(report),
  ];
  for (const line of context) print(`  ${line}`);
  if (failure) for (const line of describeFailure(failure, stage)) print(line);
}
