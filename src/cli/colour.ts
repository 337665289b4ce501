import { isTerminal, stdout } from './output.js';

const plain = (text: string) => text;

/** Styles for standard output; they change nothing until enableColour finds a terminal. */
export const colour = { good: plain, bad: plain, warning: plain, strong: plain, faint: plain };

export async function enableColour(): Promise<void> {
  if (process.env.NO_COLOR || !isTerminal(stdout)) return;
  const { green, red, yellow, bold, dim } = (await import('chalk')).default;
  Object.assign(colour, { good: green, bad: red, warning: yellow, strong: bold, faint: dim });
}
