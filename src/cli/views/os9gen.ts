import { linePrefix } from '../../bootfile/bootlist.js';
import { describeFinding } from '../../bootfile/findings.js';
import { EntriesError } from '../../bootfile/gather.js';
import type { InstalledBoot } from '../../bootfile/install.js';
import type { Judgement } from '../../bootfile/judge.js';
import { Os9Error } from '../../os9/error.js';
import { counted, printable } from '../../os9/text.js';
import { annotate } from '../annotate.js';
import { note } from '../output.js';

/** What os9gen did to one image or file. */
export interface BootReport extends Partial<Judgement> {
  target: string;
  installed?: InstalledBoot;
  /** Where the boot track was written. */
  trackSector?: number;
  removed?: boolean;
}

export function showFindings(
  { target, findings = [] }: BootReport,
  show: (line: string) => void,
): void {
  for (const finding of findings) {
    const { severity, message, cure, list, line, entry } = finding;
    show(printable(describeFinding(finding, target)));
    annotate({ severity, message: `${message}; ${cure}`, file: list ?? entry ?? target, line });
  }
}

export function summaryLine(report: BootReport, isCheck: boolean): string {
  const { modules, size = 0, findings = [], installed, trackSector, removed } = report;
  const errors = findings.filter(({ severity }) => severity === 'error').length;
  const facts = [
    modules && `${counted(modules.length, 'module')}, ${counted(size, 'byte')}`,
    isCheck && `${counted(errors, 'error')}, ${counted(findings.length - errors, 'warning')}`,
    installed && `${installed.form} boot at sector ${installed.sector}`,
    installed?.keptOld && 'the one before is now OldBoot',
    trackSector && `boot track at sector ${trackSector}`,
    removed && 'no longer has a boot',
  ];
  return printable(`${report.target}: ${facts.filter(Boolean).join(', ')}`);
}

/** Runs `work`, and gives each entry that it could not read a line of its own. */
export function listingBadEntries<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EntriesError)) throw error;
    for (const { message, ...entry } of error.failures) {
      note(`${linePrefix(entry)}error: ${message}`);
      annotate({ severity: 'error', message, file: entry.list, line: entry.line });
    }
    throw new Os9Error(
      `${counted(error.failures.length, 'entry', 'entries')} cannot be read; no boot was written`,
    );
  }
}
