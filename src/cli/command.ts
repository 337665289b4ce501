export interface Option {
  describe: string;
  /** Microware's spelling without the dash: one letter, or several as in `uo`. */
  short?: string;
  /** What the value is called in the help. An option without one is a flag. */
  value?: string;
  /** The value when none is attached, as in a bare `-z`. The next word is then never taken. */
  bare?: string;
  /** The value when none is attached and no word but an option follows. */
  bareIfLast?: string;
  repeat?: true;
  choices?: readonly string[];
}

export type Options = Record<string, Option>;

type ValueOf<Declared extends Option> = Declared extends { value: string }
  ? Declared extends { repeat: true }
    ? string[]
    : (Declared extends { choices: readonly (infer Choice)[] } ? Choice : string) | undefined
  : boolean;

export interface Invocation<Declared extends Options> {
  options: { [Name in keyof Declared]: ValueOf<Declared[Name]> };
  operands: string[];
  /** The options that have values, in the order given. */
  sequence: { name: keyof Declared; value: string }[];
}

/** 0: fine. 1: what was examined is bad. 2: the job could not be done. */
export type ExitStatus = number;

export interface Command<Declared extends Options = Options> {
  /** What follows the command's name, such as `IMAGE [MODULE...]`. */
  usage: string;
  /** The least and the most operands. */
  operands: readonly [number, number];
  options: Declared;
  /** Command lines without the leading `os9kit`, each with what it does. */
  examples: readonly (readonly [string, string])[];
  /** Everything from the first operand on is an operand, as for a program and its arguments. */
  optionsComeFirst?: true;
  run(invocation: Invocation<Declared>): ExitStatus | Promise<ExitStatus>;
}

export function defineCommand<const Declared extends Options>(
  command: Command<Declared>,
): Command<Declared> {
  return command;
}

export const jsonOption = { describe: 'Print the result as JSON' } as const;
