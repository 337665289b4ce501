// From a manifest to its modules, bootfile and image.
import { dirname, join, relative } from 'node:path';
import type { Finding } from '../bootfile/findings.js';
import { gatherBoot, padBoot, readBootlist } from '../bootfile/gather.js';
import { judgeBoot } from '../bootfile/judge.js';
import { type Diagnostic, hasErrors } from '../os9/diagnostic.js';
import { makeHostFolder, writeHostFile } from '../os9/host-files.js';
import { makeImage, type MadeImage } from './make-image.js';
import { makeModules } from './make-modules.js';
import type { Manifest } from './manifest.js';
import { checkOutputs, refuseClashes } from './outputs.js';

export interface ProjectBuild {
  /** False if the sources or the boot have errors. The image is then as it was. */
  succeeded: boolean;
  /** Of the assembler and the linker. */
  diagnostics: Diagnostic[];
  /** Of the boot checks. */
  findings: Finding[];
  modules: { path: string; size: number }[];
  boot?: { path: string; size: number; modules: string[] };
  image?: MadeImage;
}

export function buildProject(manifest: Manifest): ProjectBuild {
  const { boot: bootEntry, disk } = manifest;
  const { modules, diagnostics } = makeModules(manifest);
  const result: ProjectBuild = { succeeded: false, diagnostics, findings: [], modules: [] };
  if (hasErrors(diagnostics)) return result;
  if (modules.size === 0 && !bootEntry && !disk) {
    manifest.place.fail('has nothing to build; add [modules], [boot] or [disk]');
  }

  const folder = manifest.build?.folder ?? join(manifest.folder, 'build');
  const bootPath = bootEntry && (bootEntry.file ?? join(folder, 'OS9Boot'));
  const imagePath = disk && (disk.image ?? join(manifest.folder, 'system.img'));
  const files = [...[...modules.keys()].map((key) => join(folder, key)), bootPath];
  refuseClashes([...files, imagePath], inputsOf(manifest));
  checkOutputs(files, []);
  result.modules = [...modules].map(([key, bytes]) => save(join(folder, key), bytes));

  const boot = makeBoot(manifest, modules, folder);
  if (boot && bootPath) {
    result.findings = boot.findings;
    if (boot.refused) return result;
    result.boot = { ...save(bootPath, boot.bytes), modules: boot.modules };
  }

  if (disk && imagePath) {
    makeFolderFor(imagePath);
    result.image = makeImage(imagePath, disk, modules, boot?.bytes);
  }
  return { ...result, succeeded: true };
}

function makeBoot(manifest: Manifest, made: Map<string, Uint8Array>, folder: string) {
  if (!manifest.boot) return undefined;
  const { list, pad, strict, variables, place } = manifest.boot;
  // A list may name a module of the project by its key, or by its file in the build folder.
  const modules = new Map(made);
  for (const [key, bytes] of made) modules.set(relative(manifest.folder, join(folder, key)), bytes);
  if (list === undefined) return place.fail('needs a list, as in list = "bootlist"');
  const entries = place.at('list').blame(() => readBootlist(list));
  if (entries.length === 0) place.fail(`${list} names no modules`);
  const gathered = gatherBoot(entries, {
    base: manifest.folder,
    modules,
    variables: { ...variables, ...process.env },
  });
  const bytes = pad ? place.at('pad').blame(() => padBoot(gathered.bytes, pad)) : gathered.bytes;
  return { ...judgeBoot(gathered, { strict }), bytes };
}

function save(path: string, bytes: Uint8Array) {
  makeFolderFor(path);
  writeHostFile(path, bytes);
  return { path, size: bytes.length };
}

function makeFolderFor(path: string): void {
  makeHostFolder(dirname(path));
}

/** The files that no output may replace. Those for the disk may well be what the build makes. */
function inputsOf({ path, modules = {}, build, boot, tests = [] }: Manifest): string[] {
  return [
    path,
    ...Object.values(modules).flatMap((each) => [
      each.sources,
      each.libraries,
      each.data,
      each.raw,
    ]),
    ...tests.flatMap((test) => [test.script, Object.values(test.disks ?? {})]),
    build?.libraries,
    boot?.list,
  ].flatMap((paths) => paths ?? []);
}
