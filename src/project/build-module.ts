import { assemble, type Assembly } from '../asm/assemble.js';
import type { AssemblerOptions } from '../asm/options.js';
import { holdsObjects, readLibrary } from '../link/library.js';
import { link, type Linked, type LinkOptions } from '../link/link.js';
import { hasErrors } from '../os9/diagnostic.js';
import { readHostFile } from '../os9/host-files.js';

/** A host path, or content under a name that messages and `use` take as its path. */
export type BuildInput = string | { name: string; content: Uint8Array | string };

export interface ModuleRequest extends AssemblerOptions, LinkOptions {
  /** Sources and ROFs, told apart by their content, in the order of their code. */
  inputs: readonly BuildInput[];
  /** Searched in order, before the built-in definitions. */
  libraries?: readonly BuildInput[];
}

export interface BuiltModule extends Linked {
  /** Of all the sources; empty unless it was asked for. */
  listing: string;
}

/** Assembles and links one module. Faults in the sources come back as diagnostics. */
export function buildModule(request: ModuleRequest): BuiltModule {
  const assemblies = request.inputs.map(load).flatMap(({ name, bytes }): Assembly[] => {
    if (!holdsObjects(bytes)) return [assemble(name, bytes, request)];
    return readLibrary(name, bytes).members.map((object) => ({
      object,
      listing: '',
      diagnostics: [],
    }));
  });
  const libraries = (request.libraries ?? [])
    .map(load)
    .map(({ name, bytes }) => readLibrary(name, bytes));
  const listing = assemblies.map((assembly) => assembly.listing).join('');
  const diagnostics = assemblies.flatMap((assembly) => assembly.diagnostics);
  if (hasErrors(diagnostics)) return { name: request.name ?? '', map: '', listing, diagnostics };
  const objects = assemblies.flatMap(({ object }) => object ?? []);
  const linked = link(objects, libraries, request);
  return { ...linked, listing, diagnostics: [...diagnostics, ...linked.diagnostics] };
}

function load(input: BuildInput): { name: string; bytes: Uint8Array } {
  if (typeof input === 'string') return { name: input, bytes: readHostFile(input) };
  const { name, content } = input;
  return { name, bytes: typeof content === 'string' ? Buffer.from(content) : content };
}
