import { foldCase, fromLatin1 } from '../../os9/text.js';
import { fail, type CallTable } from '../call.js';
import { parseName } from '../names.js';

export const nameCalls: CallTable = {
  F$PrsNam({ memory, registers }) {
    const { name, start, end } = parseName(memory, registers.a[0]);
    registers.d[0] = memory.read8(end);
    registers.d[1] = name.length;
    registers.a[0] = start;
    registers.a[1] = end;
    if (name === '') fail('E$BNam');
  },

  F$CmpNam({ memory, registers }) {
    const pattern = fromLatin1(memory.view(registers.a[0], registers.word(1)));
    if (!matches(foldCase(pattern), foldCase(memory.string(registers.a[1])))) fail('E$Differ');
  },
};

/** Only the latest `*` ever needs another try, so no pattern is too complex. */
function matches(pattern: string, name: string): boolean {
  let [inPattern, inName] = [0, 0];
  let retry: { inPattern: number; inName: number } | undefined;
  while (inName < name.length) {
    if (pattern[inPattern] === '*') retry = { inPattern: ++inPattern, inName };
    else if (pattern[inPattern] === '?' || pattern[inPattern] === name[inName]) {
      inPattern++;
      inName++;
    } else if (retry) [inPattern, inName] = [retry.inPattern, ++retry.inName];
    else return false;
  }
  return /^\**$/.test(pattern.slice(inPattern));
}
