import { Os9Error } from '../../os9/error.js';

/** The values of a repeated `--option NAME=VALUE`. `form` describes one, with an example. */
export function parseAssignments(
  given: readonly string[],
  option: string,
  form: string,
  { mayBeEmpty = false } = {},
): Record<string, string> {
  const values = new Map<string, string>();
  for (const text of given) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
    if (!name || !(value || mayBeEmpty)) throw new Os9Error(`${option}: "${text}" is not ${form}`);
    if (values.has(name)) throw new Os9Error(`${option}: ${name} is given twice`);
    values.set(name, value);
  }
  return Object.fromEntries(values);
}
