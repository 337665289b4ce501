// The two jobs of `build`: a whole project, and one module.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseDefines } from '../../asm/defines.js';
import { processors } from '../../asm/instructions/processors.js';
import { bootTest } from '../../boottest/boot-test.js';
import { toJUnit } from '../../boottest/junit.js';
import type { BootReport } from '../../boottest/report.js';
import { parseModuleOwner } from '../../link/header-fields.js';
import { Os9Error } from '../../os9/error.js';
import { parseInteger, parseSize } from '../../os9/numbers.js';
import { buildProject, type ProjectBuild } from '../../project/build-project.js';
import { manifestName, readManifest } from '../../project/manifest.js';
import { checkOutputs, moduleNameFor } from '../../project/outputs.js';
import { makeModule, type ModuleSettings, type Origin } from '../../project/recipe.js';
import { writeLocation } from '../../rbf/located-files.js';
import { type ExitStatus, type Invocation, jsonOption } from '../command.js';
import { parseGiven } from '../options/given.js';
import { note, print, printJson } from '../output.js';
import { type ProjectTest, testsOf } from './project-tests.js';
import { noteBootFindings, printBootReport } from '../views/boot.js';
import { noteBuildFindings, printBuild, sizeLine } from '../views/build.js';
import { printDiagnostics } from '../views/diagnostics.js';
import { listingBadEntries } from '../views/os9gen.js';

export const projectOptions = {
  test: { describe: "Then run the project's boot tests" },
  junit: { value: 'FILE', describe: 'With --test: save the results as JUnit XML' },
} as const;

export const sourceOptions = {
  use: { short: 'u', value: 'DIR', repeat: true, describe: 'Look for `use` files here' },
  library: { short: 'l', value: 'LIB', repeat: true, describe: 'Search a library' },
  define: { short: 'a', value: 'NAME[=N]', repeat: true, describe: 'Define a symbol' },
  cpu: { value: 'MODEL', choices: processors, describe: 'Refuse what this processor lacks' },
  'short-branches': { short: 'b', describe: 'Make each branch as short as it can be' },
  listing: { value: 'FILE', describe: "Save the assembler's listing" },
  map: { value: 'FILE', describe: "Save the linker's map" },
} as const;

export const moduleOptions = {
  output: { short: 'o', value: 'FILE', describe: 'Build one module, into this file' },
  ...sourceOptions,
  data: { describe: 'Make a data module of any file' },
  raw: { describe: 'Make a program of a raw binary' },
  entry: { value: 'OFFSET', describe: 'With --raw: where the program starts' },
  'data-size': { value: 'SIZE', describe: 'With --raw: the size of its data area' },
  name: { short: 'n', value: 'NAME', describe: "The module's name (default: the file's)" },
  owner: { short: 'gu', value: 'GROUP.USER', describe: "The module's owner (default: 0.0)" },
  edition: { value: 'N', describe: "The module's edition" },
  revision: { value: 'N', describe: "The module's revision" },
  stack: { value: 'SIZE', describe: 'Add this much stack' },
  sticky: { describe: 'Keep the module in memory when it is not in use' },
} as const;

export const buildOptions = { ...projectOptions, ...moduleOptions, json: jsonOption };

export type BuildOptions = Invocation<typeof buildOptions>['options'];

export function buildWholeProject(place: string, options: BuildOptions): ExitStatus {
  const manifest = readManifest(findManifest(place));
  const tests = testsOf(manifest);
  if (options.junit !== undefined && !options.test) throw new Os9Error('--junit goes with --test');
  if (options.test && !manifest.boot) manifest.place.fail('has no [boot] to test');
  checkOutputs([options.junit], [manifest.path]);
  const build = listingBadEntries(() => buildProject(manifest));
  noteBuildFindings(build);
  if (!options.json) printBuild(build);
  const isTested = options.test && build.succeeded;
  const reports = isTested ? tests.map((test) => runTest(test, build, options)) : [];
  if (isTested && options.junit !== undefined) {
    writeLocation(options.junit, Buffer.from(toJUnit(reports)));
  }
  if (options.json) printJson({ ...build, tests: reports });
  return build.succeeded && reports.every(({ passed }) => passed) ? 0 : 1;
}

function findManifest(place: string): string {
  if (!statSync(place, { throwIfNoEntry: false })?.isDirectory()) return place;
  const path = join(place, manifestName);
  if (existsSync(path)) return path;
  throw new Os9Error(`${path}: no such file; start a project with "os9kit new DIR"`);
}

function runTest(
  test: ProjectTest,
  { image, boot }: ProjectBuild,
  options: BuildOptions,
): BootReport {
  const system = image ? { image: image.path } : { bootfile: boot?.path };
  const result = bootTest({ ...test.options, ...system, onNote: note });
  // The build has told the findings of the boot checks already.
  noteBootFindings({ ...result, findings: [] });
  const report = { ...result, name: test.name ?? result.name };
  if (!options.json) printBootReport(report);
  return report;
}

export function buildOneModule(
  inputs: string[],
  output: string,
  options: BuildOptions,
): ExitStatus {
  const { listing: listingFile, map: mapFile } = options;
  checkOutputs([output, listingFile, mapFile], [...inputs, ...options.library]);
  const made = makeModule(originOf(inputs, options), settingsOf(output, options));
  const { module, name, diagnostics } = made;
  printDiagnostics(diagnostics);
  if (listingFile !== undefined) writeLocation(listingFile, Buffer.from(made.listing));
  if (module && mapFile !== undefined) writeLocation(mapFile, Buffer.from(made.map));
  if (module) writeLocation(output, module, { onNote: note });
  if (options.json) printJson({ name, size: module?.length, diagnostics });
  else if (module) print(sizeLine(output, `module ${name}`, module.length));
  return module ? 0 : 1;
}

function originOf(inputs: string[], { data, raw }: BuildOptions): Origin {
  if (inputs.length === 0)
    throw new Os9Error('name a source, as in: os9kit build hello.a -o hello');
  if (data && raw) throw new Os9Error('--data and --raw do not go together');
  if (!data && !raw) return { sources: inputs };
  if (inputs.length > 1) throw new Os9Error(`--${data ? 'data' : 'raw'} takes one file`);
  return data ? { data: inputs[0] } : { raw: inputs[0] };
}

function settingsOf(output: string, options: BuildOptions): ModuleSettings {
  return {
    name: options.name ?? moduleNameFor(output),
    owner: parseGiven(options, 'owner', parseModuleOwner),
    edition: parseGiven(options, 'edition', (text, what) => parseInteger(text, what, 0xffff)),
    revision: parseGiven(options, 'revision', (text, what) => parseInteger(text, what, 0xff)),
    extraStack: parseGiven(options, 'stack', parseSize),
    entry: parseGiven(options, 'entry', parseSize),
    dataSize: parseGiven(options, 'data-size', parseSize),
    sticky: options.sticky,
    processor: options.cpu,
    branches: options['short-branches'] ? 'shortest' : undefined,
    includeFolders: options.use,
    libraries: options.library,
    defines: parseDefines(options.define),
    listing: options.listing !== undefined,
  };
}
