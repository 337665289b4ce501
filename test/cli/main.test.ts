import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandHelp, completions } from '../../src/cli/help.js';
import { toInvocation } from '../../src/cli/parse.js';
import { listings, loadCommand } from '../../src/cli/registry.js';
import { splitArguments } from '../../src/cli/spellings.js';
import { launcher, os9kit, projectRoot, scratch } from '../support/cli.js';
import { tool } from '../support/needs.js';

it('lists every command', () => {
  const files = readdirSync(join(projectRoot, 'src/cli/commands'));
  expect(listings.map(({ name }) => `${name}.ts`).sort()).toEqual(files.sort());
  const { stdout } = os9kit([]);
  for (const { name } of listings) expect(stdout).toContain(`os9kit ${name} `);
});

it.each(['boot', 'run'])('%s gets its help from the whole bundle', (name) => {
  const { status, stdout, stderr } = os9kit([name, '--help']);
  expect([status, stdout, stderr]).toEqual([0, os9kit(['help', name]).stdout, '']);
  expect(stdout).toMatch(`Usage: os9kit ${name} `);
});

it.each(listings)('$name has help, with examples that it accepts', async (listing) => {
  const command = await loadCommand(listing);
  const help = await commandHelp(listing, command);
  expect(help).toContain('Examples:\n  # ');
  for (const [name, { short }] of Object.entries(command.options)) {
    expect(help).toMatch(new RegExp(`${short ? ` -${short}, +` : ''}--${name}\\b`));
  }
  for (const [line] of command.examples) {
    const [name, ...words] = line.replace(/ [|<>].*/, '').match(/(?:"[^"]*"|'[^']*'|\S)+/g);
    expect([listing.name, listing.alias]).toContain(name);
    const { given, operands } = splitArguments(words, command);
    expect(() => toInvocation(name, command, given, operands)).not.toThrow();
  }
});

it("tells its own version, whatever the folder's package.json says", () => {
  const { version } = JSON.parse(readFileSync(join(projectRoot, 'package.json'), 'utf8'));
  const cwd = scratch({ 'package.json': '{ "version": "9.9.9" }' });
  expect(os9kit(['--version'], { cwd }).stdout).toBe(`${version}\n`);
});

it.each([
  ['idnet x', 'unknown command "idnet"; did you mean "ident"?'],
  ['dir --recursve x', 'unknown option --recursve; did you mean "--recursive"?'],
  ['new', 'too few arguments; usage: os9kit new DIR'],
  ['new a b', 'unexpected "b"; usage: os9kit new DIR'],
  ['boot --kernel real', '--kernel: "real" is not one of builtin'],
  ['format x --size 1M --size 2M', '--size is given twice'],
])('answers %s with one line', (line, message) => {
  const result = os9kit(line.split(' '), { cwd: scratch() });
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: `os9kit: ${message}\n` });
});

it('annotates a finding under GitHub Actions', () => {
  const cwd = scratch({ 'a,b.a': ' psect\n mvoe d0,d1\n' });
  const { stderr } = os9kit(['r68', 'a,b.a'], { cwd, env: { GITHUB_ACTIONS: 'true' } });
  expect(stderr).toContain('::error file=a%2Cb.a,line=2,col=2::"mvoe" is no instruction');
});

it('completes commands, options and choices', async () => {
  expect(await completions(['i'])).toContain('ident');
  expect(await completions(['ls', '--'])).toContain('--recursive');
  expect(await completions(['format', '--preset', ''])).toContain('universal');
  expect(await completions(['dir', 'sys'])).toEqual([]);
});

describe.skipIf(!tool('bash'))('in bash', () => {
  const bash = (script, cwd) =>
    spawnSync('bash', ['-c', `os9kit() { node "${launcher}" "$@"; }; ${script}`], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, SHELL: 'bash', ZSH_NAME: '' },
    });

  it('completes on Tab', () => {
    const tab = 'COMP_WORDS=(os9kit boot --sc); COMP_CWORD=2; _os9kit_yargs_completions';
    const { stdout } = bash(`eval "$(os9kit completion)"; ${tab}; echo "\${COMPREPLY[@]}"`);
    expect(stdout).toBe('--script\n');
  });

  it('is quiet when the reader closes the pipe', () => {
    const cwd = scratch({ long: 'line\r'.repeat(200_000) });
    const fill = 'os9kit format d.img --size 2M >/dev/null; os9kit copy long d.img,';
    const result = bash(`${fill}; set -o pipefail; os9kit list d.img,long | head -1`, cwd);
    expect(result).toMatchObject({ status: 0, stdout: 'line\n', stderr: '' });
  });
});
