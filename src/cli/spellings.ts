import { Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import type { Command, Options } from './command.js';

export interface GivenOption {
  name: string;
  value?: string;
}

/**
 * Sorts a command line into options, under their long names, and operands. yargs alone cannot
 * read Microware's spellings: `-qz=list`, `-uo=0.0`, `-aNAME`, a bare `-z`, `-?`.
 */
export function splitArguments(
  words: readonly string[],
  command: Pick<Command, 'options' | 'optionsComeFirst'>,
): { given: GivenOption[]; operands: string[] } {
  const options: Options = { ...command.options, help: { describe: '', short: '?' } };
  const rest = [...words];
  const given: GivenOption[] = [];
  const operands: string[] = [];
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === '--') operands.push(...rest.splice(0));
    else if (word === '-' || !word.startsWith('-')) {
      operands.push(word, ...(command.optionsComeFirst ? rest.splice(0) : []));
    } else {
      const found = word.startsWith('--') ? [longOption(word, options)] : cluster(word, options);
      given.push(...found.map((option) => withValue(option, options, word, rest)));
    }
  }
  return { given, operands };
}

function longOption(word: string, options: Options): GivenOption {
  const [spelling, ...value] = word.split('=');
  const name = spelling.slice(2);
  if (!Object.hasOwn(options, name)) {
    const known = Object.keys(options).map((option) => `--${option}`);
    throw new Os9Error(`unknown option ${spelling}${didYouMean(spelling, known)}`);
  }
  return { name, value: value.length > 0 ? value.join('=') : undefined };
}

function cluster(word: string, options: Options): GivenOption[] {
  if (Object.hasOwn(options, word.slice(1)) && word.length > 4) {
    throw new Os9Error(`unknown option ${word}; did you mean "-${word}"?`);
  }
  const found: GivenOption[] = [];
  for (let letters = word.slice(1); letters !== '';) {
    const match = shortOption(letters, options) ?? shortOption(letters.toLowerCase(), options);
    if (!match && word === '-h') return [{ name: 'help' }];
    if (!match) {
      const within = word.length > 2 ? ` in ${word}` : '';
      throw new Os9Error(`unknown option -${letters[0]}${within}`);
    }
    letters = letters.slice(match.short.length);
    const { value, bare } = options[match.name];
    if (letters.startsWith('=') || (letters !== '' && value && bare === undefined)) {
      return [...found, { name: match.name, value: letters.replace(/^=/, '') }];
    }
    found.push({ name: match.name });
  }
  return found;
}

/** The longest short spelling that `letters` starts with, so that `uo` wins over `u`. */
function shortOption(letters: string, options: Options) {
  return Object.entries(options)
    .flatMap(([name, { short }]) => (short && letters.startsWith(short) ? [{ name, short }] : []))
    .sort((one, other) => other.short.length - one.short.length)
    .at(0);
}

function withValue(
  given: GivenOption,
  options: Options,
  word: string,
  rest: string[],
): GivenOption {
  const option = options[given.name];
  if (!option.value) {
    if (given.value !== undefined) throw new Os9Error(`${word}: --${given.name} takes no value`);
    return given;
  }
  const last = rest.length === 0 || /^-./.test(rest[0]);
  const value =
    given.value ?? option.bare ?? (last ? option.bareIfLast : undefined) ?? rest.shift();
  if (value === undefined) throw new Os9Error(`${word} needs a value: ${option.value}`);
  return { name: given.name, value };
}
