import type { Section, Target } from '../module/object.js';

export interface Term {
  target: Target;
  negative: boolean;
}

/** A 32-bit number, plus the terms that are left for the linker to add. */
export interface Value {
  offset: number;
  terms: readonly Term[];
}

const noTerms: readonly Term[] = [];

export function absolute(offset: number): Value {
  return { offset: offset | 0, terms: noTerms };
}

export function inSection(section: Section, offset: number): Value {
  return { offset, terms: [{ target: { section }, negative: false }] };
}

export function external(symbol: string): Value {
  return { offset: 0, terms: [{ target: { symbol }, negative: false }] };
}

export function negate({ offset, terms }: Value): Value {
  return {
    offset: -offset | 0,
    terms: terms.map(({ target, negative }) => ({ target, negative: !negative })),
  };
}

/** Opposite terms cancel, so the distance between two labels of one section is a constant. */
export function add(one: Value, other: Value): Value {
  const offset = (one.offset + other.offset) | 0;
  if (other.terms.length === 0) return { offset, terms: one.terms };
  const terms = [...one.terms];
  for (const term of other.terms) {
    const opposite = terms.findIndex(
      ({ target, negative }) => negative !== term.negative && sameTarget(target, term.target),
    );
    if (opposite < 0) terms.push(term);
    else terms.splice(opposite, 1);
  }
  return { offset, terms };
}

/** The section of a value that is a label plus a constant. */
export function sectionOf({ terms }: Value): Section | undefined {
  return terms.length === 1 && !terms[0].negative ? terms[0].target.section : undefined;
}

export function sameValue(one: Value, other: Value): boolean {
  return (
    one.offset === other.offset &&
    one.terms.length === other.terms.length &&
    one.terms.every(
      ({ target, negative }, index) =>
        negative === other.terms[index].negative && sameTarget(target, other.terms[index].target),
    )
  );
}

function sameTarget(one: Target, other: Target): boolean {
  return one.section === other.section && one.symbol === other.symbol;
}
