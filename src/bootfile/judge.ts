import { scanModules } from '../module/scan.js';
import { checkScannedBoot } from './check.js';
import type { Finding } from './findings.js';
import type { Bootfile } from './gather.js';

export interface Strictness {
  /** Warnings are errors. */
  strict?: boolean;
  /** Errors do not stop the job. */
  force?: boolean;
}

export interface Judgement {
  modules: string[];
  size: number;
  findings: Finding[];
  /** Whether the findings forbid using the boot. */
  refused: boolean;
}

export function judgeBoot(
  { bytes, parts }: Bootfile,
  { strict, force }: Strictness = {},
): Judgement {
  const modules = scanModules(bytes, 'the boot');
  const findings = checkScannedBoot(bytes, modules, parts).map((finding) =>
    strict ? { ...finding, severity: 'error' as const } : finding,
  );
  return {
    modules: modules.map(({ name }) => name),
    size: bytes.length,
    findings,
    refused: !force && findings.some(({ severity }) => severity === 'error'),
  };
}
