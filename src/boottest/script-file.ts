// A stored format: a later release must read whatever this one does (docs/booting.md).
import { Os9Error } from '../os9/error.js';
import { didYouMean } from '../os9/suggest.js';
import { decodeLines } from '../os9/text-file.js';
import { readLocation } from '../rbf/located-files.js';
import { parseSeconds, parseStep, stepKeywords, type Step } from './steps.js';

const version = '1';
const largestScript = 16 << 20;
const keywords = [...stepKeywords, 'timeout', 'version'] as const;
const escapes: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };

export function readScript(path: string): Step[] {
  return parseScript(readLocation(path, { limit: largestScript }), path);
}

export function parseScript(bytes: Uint8Array, name: string): Step[] {
  const steps: Step[] = [];
  let timeout: number | undefined;
  decodeLines(bytes).forEach((line, index) => {
    const place = `${name}:${index + 1}`;
    const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(line.trim()) ?? [];
    if (word === '' || /^[#*]/.test(word)) return;
    const keyword = keywords.find((each) => each === word.toLowerCase());
    if (!keyword) {
      const cure = didYouMean(word, keywords) || `; use ${keywords.join(', ')}`;
      throw new Os9Error(`${place}: unknown step "${word.slice(0, 40)}"${cure}`);
    }
    if (keyword === 'version') checkVersion(rest, place);
    else if (keyword === 'timeout') timeout = parseSeconds(rest, place);
    else {
      const text = keyword.endsWith('-pattern') ? rest : unquote(rest, place);
      steps.push({ ...parseStep(keyword, text, place), ...(timeout && { timeout }) });
    }
  });
  if (steps.length === 0) throw new Os9Error(`${name}: has no steps`);
  return steps;
}

function checkVersion(given: string, place: string): void {
  if (given === version) return;
  throw new Os9Error(`${place}: this os9kit reads scripts of version ${version}, not "${given}"`);
}

/** Text that starts with a quote keeps its outer blanks and has escapes. Other text is as it is. */
function unquote(text: string, place: string): string {
  if (!text.startsWith('"')) return text;
  if (!/^"(?:[^"\\]|\\.)*"$/s.test(text)) {
    throw new Os9Error(`${place}: quoted text must end the line; write a quote inside it as \\"`);
  }
  return text.slice(1, -1).replace(/\\(x[\da-fA-F]{2}|.)/gs, (escape, code: string) => {
    if (code.length > 1) return String.fromCharCode(parseInt(code.slice(1), 16));
    if (code in escapes) return escapes[code];
    throw new Os9Error(`${place}: unknown escape ${escape}; write a backslash as \\\\`);
  });
}
