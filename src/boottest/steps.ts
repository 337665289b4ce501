import { Os9Error } from '../os9/error.js';

/** `timeout` is in seconds of virtual time, and takes the place of the test's own. */
export type Step = (
  | { send: string }
  /** Typed at once and with no line end, such as "\x03". Each character is one byte. */
  | { keys: string }
  | { expect: string | RegExp }
  /** Holds for the whole run, wherever it stands. */
  | { reject: string | RegExp }
  /** Seconds of virtual time. */
  | { wait: number }
) & { timeout?: number };

export const stepKeywords = [
  'send',
  'keys',
  'expect',
  'expect-pattern',
  'reject',
  'reject-pattern',
  'wait',
] as const;

export type StepKeyword = (typeof stepKeywords)[number];

/** A step as a script or the command line spells it. `place` starts any error. */
export function parseStep(keyword: StepKeyword, text: string, place: string): Step {
  if (keyword === 'send') return { send: text };
  if (text === '') throw new Os9Error(`${place}: ${keyword} needs something after it`);
  switch (keyword) {
    case 'keys':
      return { keys: parseKeys(text, place) };
    case 'wait':
      return { wait: parseSeconds(text, place) };
    case 'expect':
      return { expect: text };
    case 'reject':
      return { reject: text };
    case 'expect-pattern':
      return { expect: parsePattern(text, place) };
    case 'reject-pattern':
      return { reject: parsePattern(text, place) };
  }
}

const longestTime = 1e6;

export function parseSeconds(text: string, place: string): number {
  const seconds = /^(\d+\.?\d*|\.\d+)s?$/.test(text.trim()) ? parseFloat(text) : NaN;
  if (seconds > 0 && seconds <= longestTime) return seconds;
  throw new Os9Error(
    `${place}: "${text}" is not a number of seconds above 0, up to ${longestTime}`,
  );
}

export function describeStep(step: Step): string {
  if ('send' in step) return `send ${quote(step.send)}`;
  if ('keys' in step) return `keys ${quote(step.keys)}`;
  if ('wait' in step) return `wait ${step.wait}`;
  return 'expect' in step ? `expect ${quote(step.expect)}` : `reject ${quote(step.reject)}`;
}

export function quote(wanted: string | RegExp): string {
  return typeof wanted === 'string' ? JSON.stringify(wanted) : `/${wanted.source}/`;
}

/** `^C` is a control key, `^?` is DEL and `^^` a caret. */
function parseKeys(text: string, place: string): string {
  if (/[\u0100-\uffff]/.test(text)) throw new Os9Error(`${place}: each key must be one byte`);
  return text.replace(/\^([@-_a-z?])/g, (_, key: string) => {
    if (key === '^') return key;
    return String.fromCharCode(key.toUpperCase().charCodeAt(0) ^ 0x40);
  });
}

function parsePattern(source: string, place: string): RegExp {
  let pattern: RegExp;
  try {
    pattern = new RegExp(source, 'm');
  } catch (error) {
    throw new Os9Error(`${place}: ${(error as SyntaxError).message}`);
  }
  if (!pattern.test('')) return pattern;
  throw new Os9Error(`${place}: ${quote(pattern)} matches even when nothing is printed`);
}
