/** The value of the option `--name`, if it is given. `parse` gets that spelling for its errors. */
export function parseGiven<Name extends string, Value>(
  options: Record<NoInfer<Name>, string | undefined>,
  name: Name,
  parse: (text: string, what: string) => Value,
): Value | undefined {
  const text = options[name];
  return text === undefined ? undefined : parse(text, `--${name}`);
}
