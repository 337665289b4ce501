import { printable } from '../os9/text.js';
import { stderr, write } from './output.js';

export interface Annotation {
  severity: 'error' | 'warning';
  message: string;
  file?: string;
  line?: number;
  column?: number;
}

/** Repeats a finding as a workflow command under GitHub Actions; elsewhere does nothing. */
export function annotate({ severity, message, file, line, column }: Annotation): void {
  if (process.env.GITHUB_ACTIONS !== 'true') return;
  const place = Object.entries({ file, line, col: column })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escape(String(value), /[%:,]/g)}`);
  // The runner reads both streams, and standard output may be JSON.
  write(stderr, `::${severity} ${place.join(',')}::${escape(message, /%/g)}\n`);
}

function escape(text: string, reserved: RegExp): string {
  return printable(text).replace(reserved, encodeURIComponent);
}
