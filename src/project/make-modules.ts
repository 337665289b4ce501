// From the manifest's [modules] to their bytes.
import { checkModuleName } from '../module/rename.js';
import { type Diagnostic, diagnosticHeading } from '../os9/diagnostic.js';
import { sameName } from '../os9/text.js';
import type { Manifest, ModuleEntry } from './manifest.js';
import { makeModule, type ModuleSettings, type Origin } from './recipe.js';
import { theOneOf } from './toml-table.js';

export interface MadeModules {
  /** By their keys in the manifest; only those without errors. */
  modules: Map<string, Uint8Array>;
  diagnostics: Diagnostic[];
}

const origins = ['sources', 'data', 'raw', 'init', 'descriptor'] as const;

/** The keys that mean something for some kinds of module only. */
const onlyWith: Partial<Record<keyof ModuleEntry, (typeof origins)[number][]>> = {
  memory: ['init'],
  fields: ['descriptor'],
  entry: ['raw'],
  'data-size': ['raw'],
  stack: ['sources', 'raw'],
  sticky: ['sources', 'raw', 'data'],
  name: ['sources', 'raw', 'data', 'descriptor'],
  include: ['sources'],
  libraries: ['sources'],
  defines: ['sources'],
  cpu: ['sources'],
  'short-branches': ['sources'],
};

/** Makes every module, so that one run shows all the faults in the sources. */
export function makeModules(manifest: Manifest): MadeModules {
  const { modules: entries = {} } = manifest;
  const modules = new Map<string, Uint8Array>();
  // A fault in a shared file would otherwise be told once for each module.
  const diagnostics = new Map<string, Diagnostic>();
  for (const [key, entry] of Object.entries(entries)) {
    checkKey(key, entry, Object.keys(entries));
    const origin = originOf(entry);
    const made = entry.place.blame(() => makeModule(origin, settingsOf(key, entry, manifest)));
    if (made.module) modules.set(key, made.module);
    for (const each of made.diagnostics) diagnostics.set(diagnosticHeading(each), each);
  }
  return { modules, diagnostics: [...diagnostics.values()] };
}

/** The key becomes a file's name, on hosts and disks that ignore case. */
function checkKey(key: string, { place }: ModuleEntry, keys: string[]): void {
  place.blame(() => checkModuleName(key));
  if (/^\.+$/.test(key)) place.fail('a name needs more than dots');
  const twin = keys.find((other) => other !== key && sameName(other, key));
  if (twin !== undefined) place.fail(`differs from "${twin}" in case only; rename one`);
}

function originOf(entry: ModuleEntry): Origin {
  const kind = theOneOf(entry, origins);
  for (const [key, kinds] of Object.entries(onlyWith)) {
    if (key in entry && !kinds.includes(kind)) entry.place.fail(`${key} does not go with ${kind}`);
  }
  if (entry.sources?.length === 0) entry.place.fail('sources is empty');
  return entry as Origin;
}

function settingsOf(key: string, entry: ModuleEntry, manifest: Manifest): ModuleSettings {
  const shared = manifest.build;
  const { name = key, edition, revision, sticky, stack } = entry;
  const { cpu, owner, 'short-branches': shortBranches } = { ...shared, ...entry };
  return {
    name,
    owner,
    edition,
    revision,
    sticky,
    extraStack: stack,
    entry: entry.entry,
    dataSize: entry['data-size'],
    processor: cpu,
    branches: shortBranches ? 'shortest' : undefined,
    base: manifest.folder,
    includeFolders: [...(entry.include ?? []), ...(shared?.include ?? [])],
    libraries: [...(entry.libraries ?? []), ...(shared?.libraries ?? [])],
    defines: { ...shared?.defines, ...entry.defines },
  };
}
