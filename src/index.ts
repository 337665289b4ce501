// The public library (docs/library.md). What is exported here stays, so add to it with care.
import { buildProject as buildManifest, type ProjectBuild } from './project/build-project.js';
import { readManifest } from './project/manifest.js';

export { FaultError, Os9Error } from './os9/error.js';
export type { ErrorName } from './os9/error-codes.js';

export { type Edits, fixModules } from './module/fix.js';
export { type Module, scanModules } from './module/scan.js';

export { buildModule, type BuiltModule, type ModuleRequest } from './project/build-module.js';
export { createProject } from './project/create.js';
export type { Diagnostic } from './os9/diagnostic.js';
export type { ProjectBuild };

export { checkBoot } from './bootfile/check.js';
export type { Finding } from './bootfile/findings.js';
export { gatherBoot, readBootlist } from './bootfile/gather.js';
export { installBoot } from './bootfile/install.js';

export { type CheckReport, checkVolume } from './rbf/check.js';
export { copy } from './rbf/copy.js';
export type { FileStatus } from './rbf/descriptor.js';
export type { VolumeFile } from './rbf/file.js';
export { formatImage, type FormatOptions } from './rbf/format.js';
export { type OpenOptions, openVolume } from './rbf/location.js';
export type { Volume } from './rbf/volume.js';

export { bootTest } from './boottest/boot-test.js';
export type { BootOptions } from './boottest/options.js';
export type { BootReport } from './boottest/report.js';
export type { Step } from './boottest/steps.js';
export type { RunOptions } from './kernel/run/options.js';
export { runProgram } from './kernel/run/run-program.js';

/** Makes the modules, bootfile and image that the manifest at `path` describes. */
export function buildProject(path: string): ProjectBuild {
  return buildManifest(readManifest(path));
}
