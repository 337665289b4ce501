// The options of fixmod that change a module, in Microware's notations.
import { parseModuleOwner } from '../../link/header-fields.js';
import type { Edits } from '../../module/fix.js';
import { Os9Error } from '../../os9/error.js';
import { parseHex, parseInteger, parseSize } from '../../os9/numbers.js';
import type { Invocation } from '../command.js';

export const editOptions = {
  owner: { short: 'uo', value: 'GROUP.USER', describe: 'Set the owner' },
  permissions: { short: 'up', value: 'HEX', describe: 'Set the access permissions' },
  attributes: { short: 'ua', value: 'HEX', describe: 'Set the word of attributes and revision' },
  revision: { short: 'ur', value: 'HEX', describe: 'Set the revision' },
  edition: { short: 'ue', value: 'NUMBER', describe: 'Set the edition' },
  stack: { short: 'us', value: 'SIZE', describe: "Set a program's stack size" },
  name: { short: 'un', value: 'NAME', describe: 'Rename the module' },
  set: {
    value: 'FIELD=VALUE',
    repeat: true,
    describe: 'Set a field of init or of a descriptor; ident shows their names',
  },
} as const;

// `fixmod -ur FOLDER` is what a Unix user types.
const revisionOption = '-ur (the revision; to repair a folder, write -u -r)';

const [largestByte, largestWord] = [0xff, 0xffff];

/** The edits that were asked for, if any were. */
export function editsFrom(options: Invocation<typeof editOptions>['options']): Edits | undefined {
  const { owner, permissions, attributes, revision, edition, stack, name, set } = options;
  const edits: Edits = {
    ...(owner !== undefined && parseModuleOwner(owner)),
    ...(permissions !== undefined && { permissions: parseHex(permissions, '-up', largestWord) }),
    ...(attributes !== undefined && parseAttributes(attributes)),
    ...(revision !== undefined && { revision: parseHex(revision, revisionOption, largestByte) }),
    ...(edition !== undefined && { edition: parseInteger(edition, '-ue', largestWord) }),
    ...(stack !== undefined && { stackSize: parseInteger(`${parseSize(stack, '-us')}`, '-us') }),
    ...(name !== undefined && { name }),
    ...(set.length > 0 && { fields: Object.fromEntries(set.map(parseSetting)) }),
  };
  return Object.keys(edits).length > 0 ? edits : undefined;
}

/** `a005`, or `a0.5`. */
function parseAttributes(text: string): Edits {
  const parts = text.split('.');
  if (parts.length === 2) {
    const [attributes, revision] = parts.map((part) => parseHex(part, '-ua', largestByte));
    return { attributes, revision };
  }
  const word = parseHex(text, '-ua', largestWord);
  return { attributes: word >> 8, revision: word & largestByte };
}

function parseSetting(text: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new Os9Error(`--set: "${text}" is not FIELD=VALUE, such as baud=9600`);
  return [text.slice(0, equals), text.slice(equals + 1)];
}
