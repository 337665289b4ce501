/** A spot in a source file. */
export interface SourcePlace {
  file: string;
  line: number;
  column: number;
  /** The line's text, after macro arguments were put in. */
  source: string;
  /** The macro calls and `use` lines that led here, innermost first. */
  chain: { file: string; line: number; step: string }[];
}

/** A finding of the assembler or linker. The linker may know the file only, or nothing. */
export interface Diagnostic extends Partial<SourcePlace> {
  severity: 'error' | 'warning';
  message: string;
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === 'error');
}

/** `file:line:column: error: message`, as editors and build tools read it. */
export function diagnosticHeading({ file, line, column, severity, message }: Diagnostic): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(':');
  return `${place === '' ? '' : `${place}: `}${severity}: ${message}`;
}
