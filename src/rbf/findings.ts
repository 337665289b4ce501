import type { Run } from './bitmap.js';
import type { Visit } from './walk.js';

/**
 * `damage`: a write could destroy data, so none is allowed. `fault`: OS-9 or a boot ROM will
 * stumble over it, or a file is out of reach. `warning`: it costs space at the worst.
 */
const severities = {
  geometry: 'damage',
  unreadable: 'damage',
  'out-of-range': 'damage',
  'cross-link': 'damage',
  unallocated: 'damage',
  size: 'damage',
  loop: 'damage',
  dots: 'damage',
  'too-few-links': 'damage',
  'bitmap-crossing': 'fault',
  'duplicate-name': 'fault',
  boot: 'fault',
  orphan: 'fault',
  'second-name': 'warning',
  'too-many-links': 'warning',
  'bitmap-end': 'warning',
  leak: 'warning',
} as const;

export type FindingKind = keyof typeof severities;

export interface Finding {
  kind: FindingKind;
  severity: (typeof severities)[FindingKind];
  /** The file at fault, from the root, if it is a file. */
  path?: string;
  /** The whole finding, with the path. */
  message: string;
}

/** A finding with what a repair needs to know. */
export interface Defect extends Finding {
  visit?: Visit;
  /** The other party of a cross-link, or the first name of a directory. */
  other?: Visit;
  run?: Run;
  /** The descriptor of an orphan. */
  sector?: number;
  /** How many entries lead to the file. */
  references?: number;
}

export function defect(
  kind: FindingKind,
  cause: string,
  details: Omit<Defect, keyof Finding> = {},
): Defect {
  const path = details.visit && `/${details.visit.path}`;
  const message = path ? `${path}: ${cause}` : cause;
  return { kind, severity: severities[kind], path, message, ...details };
}

export function findingOf({ kind, severity, path, message }: Defect): Finding {
  return { kind, severity, path, message };
}

/** "sector 7", "sectors 7-9". */
export function describeSectors({ sector, count }: { sector: number; count: number }): string {
  return count === 1 ? `sector ${sector}` : `sectors ${sector}-${sector + count - 1}`;
}
