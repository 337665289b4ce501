// Typed reading of a TOML file, with errors that name the key.
import { parse, TomlError } from 'smol-toml';
import { blaming, Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';

/** Turns the value of one key into what the program wants. `place` starts any error. */
export type Reader<Value> = (value: unknown, place: Place) => Value;

export class Place {
  constructor(
    private readonly file: string,
    private readonly keys = '',
  ) {}

  at(key: string | number): Place {
    const step = typeof key === 'number' ? `[${key + 1}]` : this.keys ? `.${key}` : key;
    return new Place(this.file, this.keys + step);
  }

  fail(cause: string): never {
    throw new Os9Error(`${this.toString()}: ${cause}`);
  }

  /** Runs `work`, and starts any of its errors with this place. */
  blame<Result>(work: () => Result): Result {
    return blaming(this.toString(), work);
  }

  toString(): string {
    return this.keys ? `${this.file}: ${this.keys}` : this.file;
  }
}

export function parseToml(source: string, file: string): Record<string, unknown> {
  try {
    return parse(source);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0].replace('Invalid TOML document: ', '');
    const line = source.split('\n')[error.line - 1] ?? '';
    throw new Os9Error(`${file}:${error.line}:${error.column}: ${cause}${cureFor(line)}`);
  }
}

/** A value that is neither a number, a flag nor in quotes, such as 8M or a file's name. */
const bareText = /=\s*(?!true\b|false\b)(\$|[\d.]+[kmg]|[a-z/])/i;

function cureFor(line: string): string {
  if (/[\u2018-\u201d]/.test(line)) return '; use straight quotes';
  if (line.includes('\u00a0')) return '; the line has a no-break space';
  if (/".*\\/.test(line)) return "; write paths with / or between 'single quotes'";
  return bareText.test(line) ? '; put text and sizes in quotes' : '';
}

export const text: Reader<string> = (value, place) =>
  typeof value === 'string' ? value : place.fail('must be text in quotes');

export const flag: Reader<boolean> = (value, place) =>
  typeof value === 'boolean' ? value : place.fail('must be true or false');

/** A number or text, read as it would be on the command line. */
export function spelt<Value>(read: (spelling: string, what: string) => Value): Reader<Value> {
  return (value, place) =>
    read(typeof value === 'number' ? String(value) : text(value, place), place.toString());
}

/** Text that `read` interprets; its errors get the place. */
export function interpreted<Value>(read: (spelling: string) => Value): Reader<Value> {
  return (value, place) => {
    const spelling = text(value, place);
    return place.blame(() => read(spelling));
  };
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Reader<Choice> {
  return (value, place) => {
    const word = typeof value === 'number' ? String(value) : text(value, place).toLowerCase();
    const choice = choices.find((each) => each === word);
    return choice ?? place.fail(`"${word}" is not one of ${choices.join(', ')}`);
  };
}

/** An array. A single item needs no brackets. */
export function listOf<Item>(item: Reader<Item>): Reader<Item[]> {
  return (value, place) =>
    Array.isArray(value)
      ? value.map((each, index) => item(each, place.at(index)))
      : [item(value, place)];
}

/** A table whose keys are the user's own. */
export function mapOf<Item>(item: Reader<Item>): Reader<Record<string, Item>> {
  return (value, place) =>
    Object.fromEntries(entriesOf(value, place).map(([key, at]) => [key, item(at, place.at(key))]));
}

export type Table<Readers> = {
  [Key in keyof Readers]?: Readers[Key] extends Reader<infer Value> ? Value : never;
} & { place: Place };

/** A table with these keys and no others. Each may be absent. */
export function table<Readers extends Record<string, Reader<unknown>>>(
  readers: Readers,
): Reader<Table<Readers>> {
  return (value, place) => {
    const known = Object.keys(readers);
    const read = entriesOf(value, place).map(([key, item]) => {
      if (known.includes(key)) return [key, readers[key](item, place.at(key))];
      const cure = didYouMean(key, known) || `; the keys here are ${known.join(', ')}`;
      return place.fail(`unknown key "${key}"${cure}`);
    });
    return { ...Object.fromEntries(read), place } as Table<Readers>;
  };
}

/** Which of `keys` the table has; it must have exactly one. */
export function theOneOf<Key extends string>(
  given: Partial<Record<Key, unknown>> & { place: Place },
  keys: readonly Key[],
): Key {
  const present = keys.filter((key) => given[key] !== undefined);
  if (present.length === 1) return present[0];
  return given.place.fail(
    present.length === 0
      ? `needs one of ${keys.join(', ')}`
      : `${present[0]} and ${present[1]} do not go together`,
  );
}

function entriesOf(value: unknown, place: Place): [string, unknown][] {
  const isTable = typeof value === 'object' && !Array.isArray(value) && !(value instanceof Date);
  return isTable && value ? Object.entries(value) : place.fail('must be a table of keys');
}
