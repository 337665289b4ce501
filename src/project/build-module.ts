import { assemble, type Assembly } from '../asm/assemble.js';
import type { AssemblerOptions } from '../asm/options.js';
import { holdsObjects, type Library, readLibrary } from '../link/library.js';
import { link, type Linked, type LinkOptions } from '../link/link.js';
import { type Diagnostic, hasErrors } from '../os9/diagnostic.js';
import { readLocation } from '../rbf/located-files.js';

/** A file on the host or in an image, or content under a name that messages and `use` take as its path. */
export type BuildInput = string | { name: string; content: Uint8Array | string };

export interface ModuleRequest extends AssemblerOptions, LinkOptions {
  /** Sources and ROFs, told apart by their content, in the order of their code. */
  inputs: readonly BuildInput[];
  /** Libraries, ROFs and sources, searched in order; only the psects needed are linked. */
  libraries?: readonly BuildInput[];
}

export interface BuiltModule extends Linked {
  /** Of all the sources; empty unless it was asked for. */
  listing: string;
}

/** Assembles and links one module. Faults in the sources come back as diagnostics. */
export function buildModule(request: ModuleRequest): BuiltModule {
  const inputs = request.inputs.map((input) => load(input, request));
  const libraries = (request.libraries ?? []).map((input) => load(input, request));
  const listing = inputs.map((input) => input.listing).join('');
  const diagnostics = [...inputs, ...libraries].flatMap((input) => input.diagnostics);
  const failed = { name: request.name ?? '', map: '', listing, diagnostics };
  const psects = [...inputs, ...libraries].map(({ members }) => members);
  if (hasErrors(diagnostics) && psects.some(({ length }) => length === 0)) return failed;
  const linked = link(
    inputs.flatMap(({ members }) => members),
    libraries,
    request,
  );
  if (!hasErrors(diagnostics)) {
    return { ...linked, listing, diagnostics: [...diagnostics, ...linked.diagnostics] };
  }
  // Undefined names are worth knowing in the same run, but for those on a line already at fault.
  const isNews = ({ file, line }: Diagnostic) =>
    line !== undefined && !diagnostics.some((known) => known.file === file && known.line === line);
  return { ...failed, diagnostics: [...diagnostics, ...linked.diagnostics.filter(isNews)] };
}

/** The psects of an input, which is assembled if it is a source. */
function load(
  input: BuildInput,
  options: AssemblerOptions,
): Library & Omit<Assembly, 'object' | 'draft'> {
  const { name, content } =
    typeof input === 'string' ? { name: input, content: readLocation(input) } : input;
  if (typeof content !== 'string' && holdsObjects(content)) {
    return { ...readLibrary(name, content), listing: '', diagnostics: [] };
  }
  const { object, draft, ...rest } = assemble(name, content, options);
  const psect = object ?? draft;
  return { members: psect ? [psect] : [], ...rest };
}
