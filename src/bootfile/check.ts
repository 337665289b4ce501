import { moduleAttributes, moduleTypes } from '../module/header.js';
import { describeFault, isGood, isPadding, type Module, scanModules } from '../module/scan.js';
import { counted, foldCase, hex } from '../os9/text.js';
import { interruptClashes } from './check-interrupts.js';
import { absentModules } from './check-names.js';
import { type BootPart, type Finding, warningAbout } from './findings.js';

/** What would go wrong in booting `boot`, errors first. `parts` adds the bootlist's lines. */
export function checkBoot(boot: Uint8Array, parts: readonly BootPart[] = []): Finding[] {
  return checkScannedBoot(boot, scanModules(boot, 'the boot'), parts);
}

/** The same for a caller that has `modules` already, since scanning reads every CRC. */
export function checkScannedBoot(
  boot: Uint8Array,
  modules: Module[],
  parts: readonly BootPart[] = [],
): Finding[] {
  const { kept, findings: repeats } = resolveDuplicates(modules.filter(isGood), parts);
  const findings = [
    ...modules.flatMap(damage),
    ...strayBytes(boot, modules),
    ...modules.filter(isAtOddAddress).slice(0, 1).map(oddAddress),
    ...mixedGenerations(kept),
    ...absentModules(kept, modules),
    ...repeats,
    ...kept.flatMap(wrongOwner),
    ...interruptClashes(kept),
  ];
  return [...findings.map((finding) => withPlace(finding, parts)), ...emptyParts(parts)];
}

function partAt(parts: readonly BootPart[], at = -1): BootPart | undefined {
  return parts.find(({ offset, size }) => at >= offset && at < offset + size);
}

function withPlace(finding: Finding, parts: readonly BootPart[]): Finding {
  const part = partAt(parts, finding.offset);
  return part ? { ...finding, entry: part.entry, list: part.list, line: part.line } : finding;
}

function damage(module: Module): Finding[] {
  const fault = describeFault(module);
  if (fault === undefined) return [];
  const repair =
    module.extent === 'whole' ? ', or if it was patched on purpose, run fixmod -u' : '';
  const finding = warningAbout(module, 'damaged', fault, `take a good copy${repair}`);
  return [{ ...finding, severity: 'error' }];
}

function notAModule(message: string): Finding {
  const cure = 'only modules belong in a boot';
  return { check: 'not-a-module', severity: 'warning', message, cure };
}

function strayBytes(boot: Uint8Array, modules: Module[]): Finding[] {
  const starts = [0, ...modules.map(({ offset, bytes }) => offset + bytes.length)];
  return starts.flatMap((offset, index) => {
    const gap = boot.subarray(offset, modules.at(index)?.offset);
    const message = `no module in the ${counted(gap.length, 'byte')} at $${hex(offset)}`;
    return isPadding(gap) ? [] : [{ ...notAModule(message), offset }];
  });
}

function emptyParts(parts: readonly BootPart[]): Finding[] {
  return parts
    .filter(({ size }) => size === 0)
    .map(({ entry, list, line }) => ({ ...notAModule(`${entry} is empty`), entry, list, line }));
}

function isAtOddAddress({ generation, offset }: Module): boolean {
  return generation.name === '68K' && offset % 2 === 1;
}

function oddAddress(module: Module): Finding {
  const fault = 'starts at an odd address, where the kernel does not look';
  return warningAbout(module, 'odd-address', fault, 'what comes before it must have an even size');
}

function mixedGenerations(modules: Module[]): Finding[] {
  const generation = modules.at(0)?.generation.name;
  return modules
    .filter((module) => module.generation.name !== generation)
    .map((module) => {
      const fault = `is a module for ${module.generation.name} in a boot for ${generation}`;
      return warningAbout(module, 'mixed-generations', fault, 'take it out');
    });
}

/** Of the modules of one name and type, the kernel keeps the first of the highest revision. */
function resolveDuplicates(modules: Module[], parts: readonly BootPart[]) {
  const keyOf = ({ name, header }: Module) => `${header.type} ${foldCase(name)}`;
  const winners = new Map<string, Module>();
  for (const module of modules) {
    const best = winners.get(keyOf(module));
    if (!best || module.header.revision > best.header.revision) winners.set(keyOf(module), module);
  }
  const findings = modules.flatMap((module) => {
    const winner = winners.get(keyOf(module)) ?? module;
    return winner === module ? [] : [duplicate(module, winner, partAt(parts, winner.offset))];
  });
  return { kept: [...winners.values()], findings };
}

function duplicate(loser: Module, winner: Module, part?: BootPart): Finding {
  const [lost, won] = [loser.header.revision, winner.header.revision];
  const place = part?.line ? `of line ${part.line}` : `at $${hex(winner.offset)}`;
  const outcome =
    won > lost
      ? `revision ${won} ${place} wins over this revision ${lost}`
      : `both are revision ${won}, so the earlier one ${place} wins`;
  const cure = 'take one out, or raise the revision of the one you want with fixmod -ur';
  return warningAbout(loser, 'duplicate', `is in the boot twice: ${outcome}`, cure);
}

function wrongOwner(module: Module): Finding[] {
  const { type, attributes, group = 0, user } = module.header;
  const isSystemType = type >= moduleTypes.Systm && type <= moduleTypes.Devic;
  if (group === 0 || !(isSystemType || attributes & moduleAttributes.SupStat)) return [];
  const fault = `is a system module owned by ${group}.${user}, not by group 0`;
  return [warningAbout(module, 'owner', fault, 'run fixmod -uo=0.0 on it')];
}
