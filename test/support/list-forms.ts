const comment = (line) => line.replace(/^\s*\*/, '#');
const onEntries = (change) => (line) => (/^\s*[^\s*]/.test(line) ? change(line.trim()) : line);
const saved = (lines, end = '\n', encoding = 'latin1', mark = '') =>
  Buffer.from(mark + lines.join(end) + end, encoding);

/** Ways to save a bootlist's lines. `variables` wants HERE set to ".". */
export const listForms = {
  LF: (lines) => saved(lines),
  CR: (lines) => saved(lines, '\r'),
  CRLF: (lines) => saved(lines, '\r\n'),
  BOM: (lines) => saved(lines, '\r\n', 'utf8', '\ufeff'),
  'UTF-16LE': (lines) => saved(lines, '\r\n', 'utf16le', '\ufeff'),
  'UTF-16BE': (lines) => saved(lines, '\r\n', 'utf16le', '\ufeff').swap16(),
  '# comments': (lines) => saved(lines.map(comment)),
  'trailing comments': (lines) => saved(lines.map(onEntries((line) => `\t${line}  # why * not`))),
  backslashes: (lines) => saved(lines.map((line) => line.replaceAll('/', '\\'))),
  'upper case': (lines) => saved(lines.map((line) => line.toUpperCase())),
  variables: (lines) => saved(lines.map(onEntries((line) => `$(HERE)/${line}`))),
  'no final line end': (lines) =>
    Buffer.from(lines.join('\n').replace(/(\n\*.*|\s)+$/, ''), 'latin1'),
};
