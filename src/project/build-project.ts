// From a manifest to its modules, bootfile and image.
import { mkdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import type { Finding } from '../bootfile/findings.js';
import { gatherBoot, padBoot, readBootlist } from '../bootfile/gather.js';
import { judgeBoot } from '../bootfile/judge.js';
import { type Diagnostic, hasErrors } from '../os9/diagnostic.js';
import { onHostFile } from '../os9/error.js';
import { writeHostFile } from '../os9/host-files.js';
import { refuseOverwriting } from '../os9/same-file.js';
import { parseLocation } from '../rbf/location.js';
import { makeImage, type MadeImage } from './make-image.js';
import { makeModules } from './make-modules.js';
import type { Manifest } from './manifest.js';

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
  const folder = manifest.build?.folder ?? join(manifest.folder, 'build');
  const inputs = inputsOf(manifest);
  const save = (path: string, bytes: Uint8Array) => {
    prepareOutput(path, inputs);
    writeHostFile(path, bytes);
    return { path, size: bytes.length };
  };

  const { modules, diagnostics } = makeModules(manifest);
  const result: ProjectBuild = { succeeded: false, diagnostics, findings: [], modules: [] };
  if (hasErrors(diagnostics)) return result;
  result.modules = [...modules].map(([key, bytes]) => save(join(folder, key), bytes));

  const boot = makeBoot(manifest, modules, folder);
  if (boot) {
    result.findings = boot.findings;
    if (boot.refused) return result;
    const path = manifest.boot?.file ?? join(folder, 'OS9Boot');
    result.boot = { ...save(path, boot.bytes), modules: boot.modules };
  }

  if (manifest.disk) {
    const path = manifest.disk.image ?? join(manifest.folder, 'system.img');
    // Only here, because the disk may well hold what the build has just made.
    const copied = manifest.disk.files?.flatMap(({ from = [] }) => from) ?? [];
    const files = copied.map(parseLocation).map(({ image, path }) => image ?? path);
    prepareOutput(path, [...inputs, ...files]);
    result.image = makeImage(path, manifest.disk, modules, boot?.bytes);
  }
  return { ...result, succeeded: true };
}

function makeBoot(manifest: Manifest, made: Map<string, Uint8Array>, folder: string) {
  if (!manifest.boot) return undefined;
  const { list, pad, strict, variables, place } = manifest.boot;
  // A list may name a module of the project by its key, or by its file in the build folder.
  const modules = new Map(made);
  for (const [key, bytes] of made) modules.set(relative(manifest.folder, join(folder, key)), bytes);
  const entries = readBootlist(list ?? place.fail('needs a list, as in list = "bootlist"'));
  if (entries.length === 0) place.fail(`${list} names no modules`);
  const gathered = gatherBoot(entries, {
    base: manifest.folder,
    modules,
    variables: { ...variables, ...process.env },
  });
  const bytes = pad ? place.at('pad').blame(() => padBoot(gathered.bytes, pad)) : gathered.bytes;
  return { ...judgeBoot(gathered, { strict }), bytes };
}

function prepareOutput(path: string, inputs: string[]): void {
  refuseOverwriting(path, inputs);
  onHostFile(dirname(path), () => mkdirSync(dirname(path), { recursive: true }));
}

/** The files that no output may replace. */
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
