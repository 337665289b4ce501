const mebibyte = 1024 ** 2;

/** Far above any real source; they turn a runaway into an error. */
export const limits = {
  fileSize: 64 * mebibyte,
  sectionSize: 64 * mebibyte,
  /** Of macro calls, repeats and `use` files within each other. */
  nesting: 64,
  /** What macros, repeats and `use` may add to one pass. */
  addedLines: 2_000_000,
  addedText: 64 * mebibyte,
  /** Of the operands and comment of one statement. */
  lineLength: 16_384,
  expressionParts: 1000,
  /** Labels and externals that one value leaves to the linker. */
  relocatableTerms: 16,
  /** Passes for the symbols to settle, and rounds for the branches to. */
  passes: 40,
  branchRounds: 12,
  diagnostics: 200,
} as const;
