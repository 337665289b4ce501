import type { Processor } from './instructions/processors.js';

export interface AssemblerOptions {
  /** Where `use` looks, after or (for `<name>`) before the source's own folder. */
  includeFolders?: readonly string[];
  /** Stands for the current folder, in which `use` looks too. */
  base?: string;
  defines?: Readonly<Record<string, number>>;
  /** Refuses what this processor lacks. Without it, the whole family's instructions pass. */
  processor?: Processor;
  /** `shortest` sizes branches by their distance; `long` makes unsized ones 32 bits wide. */
  branches?: 'shortest' | 'long';
  /** With `shortest`, makes branches to externals 32 bits wide. */
  longExternalBranches?: boolean;
  /** The boundary to which the end of each section is padded: 4 by default. */
  padding?: number;
  listing?: boolean | ListingOptions;
}

export interface ListingOptions {
  /** False leaves only the symbol table. */
  lines?: boolean;
  macroExpansions?: boolean;
  /** Conditional directives, and the lines that they leave out. */
  conditionals?: boolean;
  /** Every byte of a long statement, not only the first few. */
  allBytes?: boolean;
  symbols?: boolean;
}
