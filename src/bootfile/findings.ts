import type { Module } from '../module/scan.js';

/** One file's share of a bootfile. */
export interface BootPart {
  /** As the bootlist or the command line spells it. */
  entry: string;
  offset: number;
  size: number;
  list?: string;
  line?: number;
}

export type CheckName =
  | 'damaged'
  | 'not-a-module'
  | 'odd-address'
  | 'mixed-generations'
  | 'no-kernel'
  | 'no-init'
  | 'init-names-absent'
  | 'descriptor-names-absent'
  | 'duplicate'
  | 'owner'
  | 'interrupt-clash';

export interface Finding {
  check: CheckName;
  /** Only damage is an error. */
  severity: 'error' | 'warning';
  /** The module that the finding is about; for a missing one, the module that names it. */
  module?: string;
  /** The module that is wanted and absent. */
  missing?: string;
  /** Where in the bootfile. */
  offset?: number;
  /** What is wrong, starting with the module's name. */
  message: string;
  cure: string;
  entry?: string;
  list?: string;
  line?: number;
}

export function warningAbout(
  module: Module,
  check: CheckName,
  fault: string,
  cure: string,
): Finding {
  const { name, offset } = module;
  const message = `${name || '(no name)'}: ${fault}`;
  return { check, severity: 'warning', module: name, offset, message, cure };
}

/** One line: the place, the severity, the fault and the cure. `place` stands in for a bootlist. */
export function describeFinding(finding: Finding, place: string): string {
  const { list, line, entry, severity, message, cure } = finding;
  const where = list === undefined ? (entry ?? place) : `${list}:${line}`;
  return `${where}: ${severity}: ${message}; ${cure}`;
}
