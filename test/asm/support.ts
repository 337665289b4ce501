import { assemble } from '../../src/asm/assemble.js';
import { diagnosticHeading } from '../../src/os9/diagnostic.js';

export const hexOf = (bytes) => Buffer.from(bytes).toString('hex');

/** Lines are parted by `|`, and start on line 2, inside a psect. */
export function assembleLines(lines, options = {}) {
  return assemble('t.a', ` psect\n${lines.replaceAll('|', '\n')}\n`, { padding: 2, ...options });
}

export function objectOf(lines, options = {}) {
  const { object, diagnostics } = assembleLines(lines, options);
  if (!object) throw new Error(diagnostics.map(diagnosticHeading).join('\n'));
  return object;
}

export const codeOf = (lines, options = {}) => hexOf(objectOf(lines, options).code);

export const messagesOf = (lines, options = {}) =>
  assembleLines(lines, options).diagnostics.map(diagnosticHeading);
