import { checkBoot, checkScannedBoot } from '../bootfile/check.js';
import type { Finding } from '../bootfile/findings.js';
import { requireBoot } from '../bootfile/install.js';
import { wholeImageAt } from '../bootfile/sources.js';
import { BootModules } from '../machine/boot-modules.js';
import type { Device } from '../media/device.js';
import { isGood, scanModules, type Module } from '../module/scan.js';
import { FaultError, Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import { sameName } from '../os9/text.js';
import { readLocation } from '../rbf/located-files.js';
import { withVolume } from '../rbf/location.js';
import { Volume } from '../rbf/volume.js';
import type { BootOptions } from './options.js';
import type { Cause } from './report.js';

const largestBootfile = 64 << 20;

export interface LoadedBoot {
  modules: BootModules;
  findings: Finding[];
  /** Why it is not worth running. */
  refusal?: Cause;
}

/** The user's boot, with what they add and drop, and what the boot checks find in it. */
export function loadBoot(options: BootOptions, image?: Device): LoadedBoot {
  const bytes = bootBytes(options, image);
  if (!(bytes instanceof Uint8Array)) {
    return { modules: new BootModules([]), findings: [], refusal: bytes };
  }
  const scanned = scanModules(bytes, 'the boot');
  require68k(scanned);
  const modules = new BootModules(scanned.filter(isLoadable).map((module) => module.bytes));
  for (const source of options.add ?? []) {
    for (const module of modulesToAdd(source)) modules.put(module.bytes, 'given with --add');
  }
  requireKnown(scanned, modules, options);
  for (const name of options.drop ?? []) modules.drop(name, 'named by --drop');
  const edited = modules.changes.length > 0;
  const findings = edited ? checkEdited(bytes, scanned, modules) : checkScannedBoot(bytes, scanned);
  // A ROM image holds code that is no module.
  const isRom = options.bootfile !== undefined && (scanned.at(0)?.offset ?? 0) > 0;
  const relevant = findings.filter(({ check }) => !(isRom && check === 'not-a-module'));
  return { modules, findings: relevant, refusal: refusalOf(relevant, modules, options) };
}

function bootBytes({ bootfile }: BootOptions, image?: Device): Uint8Array | Cause {
  const disk = typeof bootfile === 'string' ? wholeImageAt(bootfile) : undefined;
  if (disk !== undefined) return withVolume(disk, {}, requireBoot);
  if (bootfile !== undefined) return bytesOf(bootfile);
  if (!image) throw new Os9Error('nothing to boot: give an image, or --bootfile');
  const cure = 'install one with os9kit os9gen, or give --bootfile';
  try {
    const boot = new Volume(image).readBoot();
    return boot ?? { kind: 'bad boot', message: 'the disk has no boot', cure };
  } catch (error) {
    if (!(error instanceof FaultError)) throw error;
    return { kind: 'bad boot', message: error.message, error: error.code };
  }
}

function bytesOf(source: string | Uint8Array): Uint8Array {
  return typeof source === 'string' ? readLocation(source, { limit: largestBootfile }) : source;
}

function isLoadable({ generation, extent, goodParity }: Module): boolean {
  return generation.name === '68K' && extent === 'whole' && goodParity;
}

function modulesToAdd(source: string | Uint8Array): Module[] {
  const name = typeof source === 'string' ? source : 'the modules to add';
  const modules = scanModules(bytesOf(source), name);
  if (modules.length === 0) throw new Os9Error(`${name}: holds no module`, 'E$BMID');
  const unfit = modules.find((module) => !isLoadable(module) || !isGood(module));
  if (unfit) throw new FaultError(`${name}: ${unfit.name} is not a sound 68K module; see ident`);
  return modules;
}

function requireKnown(scanned: Module[], modules: BootModules, options: BootOptions): void {
  const names = scanned.map(({ name }) => name);
  for (const option of ['drop', 'keep', 'replace'] as const) {
    for (const name of options[option] ?? []) {
      if (modules.find(name) || names.some((other) => sameName(other, name))) continue;
      throw new Os9Error(`--${option}: the boot has no module "${name}"${didYouMean(name, names)}`);
    }
  }
}

/** Damage that kept a module from being loaded still counts, unless another took its place. */
function checkEdited(original: Uint8Array, scanned: Module[], modules: BootModules): Finding[] {
  const lost = scanned.filter((module) => !isLoadable(module) && !modules.find(module.name));
  const isLost = ({ check, offset }: Finding) =>
    check === 'damaged' && lost.some((module) => module.offset === offset);
  return [
    ...checkScannedBoot(original, scanned).filter(isLost),
    ...checkBoot(Buffer.concat(modules.all)),
  ];
}

function require68k(scanned: Module[]): void {
  const generation = scanned.find(isGood)?.generation.name;
  if (generation === undefined || scanned.some(isLoadable)) return;
  throw new Os9Error(`this boot is for ${generation}; the emulator runs OS-9/68K only`);
}

function refusalOf(findings: Finding[], modules: BootModules, options: BootOptions) {
  const hasKernel = options.kernel === 'builtin' || modules.find('kernel') !== undefined;
  const damage = findings.find(({ severity }) => severity === 'error');
  const finding =
    (options.force && hasKernel ? undefined : damage) ??
    findings.find(({ check }) =>
      check === 'no-kernel' ? !hasKernel : options.strict || check === 'no-init',
    );
  if (!finding) return undefined;
  const { message, cure, module, missing } = finding;
  const error = finding === damage ? errorOfDamage(message) : missing ? 'E$MNF' : undefined;
  return { kind: 'bad boot', message, cure, module: module ?? missing, error } satisfies Cause;
}

function errorOfDamage(message: string) {
  return message.includes('parity') ? 'E$BMHP' : 'E$BMCRC';
}
