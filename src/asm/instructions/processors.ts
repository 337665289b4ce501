import { Os9Error } from '../../os9/error.js';

export const processors = ['68000', '68010', 'cpu32', '68020', '68030', '68040', '68060'] as const;

export type Processor = (typeof processors)[number];

/** The processors that have an instruction or addressing mode, the least of them first. */
export type Family = readonly Processor[];

export function from(least: Processor): Family {
  return processors.slice(processors.indexOf(least));
}

/** Takes r68's digit too: 0 for the 68000, 2 for the 68020. */
export function parseProcessor(text: string): Processor {
  const name = /^\d$/.test(text) ? `680${text}0` : text.toLowerCase();
  const processor = processors.find((each) => each === name);
  if (processor) return processor;
  throw new Os9Error(`"${text}" is no processor; choose from ${processors.join(', ')}`);
}
