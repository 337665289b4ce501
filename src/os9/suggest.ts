import { distance } from 'fastest-levenshtein';

/** `; did you mean "x"?` for the nearest choice, or nothing when none is near. */
export function didYouMean(word: string, choices: Iterable<string>): string {
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(word.length / 3)) + 1;
  for (const choice of choices) {
    const edits = distance(word.toLowerCase(), choice.toLowerCase());
    if (edits < least && edits < word.length) [nearest, least] = [choice, edits];
  }
  return nearest === undefined ? '' : `; did you mean "${nearest}"?`;
}
