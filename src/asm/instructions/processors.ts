export const processors = ['68000', '68010', 'cpu32', '68020', '68030', '68040', '68060'] as const;

export type Processor = (typeof processors)[number];

/** The processors that have an instruction or addressing mode, the least of them first. */
export type Family = readonly Processor[];

export function from(least: Processor): Family {
  return processors.slice(processors.indexOf(least));
}
