// Runs the ```console blocks of the manual, each page in a fresh starter project.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { launcher, os9kit, projectRoot, scratch } from '../support/cli.js';
import { hasFuse, tool } from '../support/needs.js';

const pages = [
  'README.md',
  ...readdirSync(join(projectRoot, 'docs')).map((name) => `docs/${name}`),
];
const debianTools = /\b(m68k-linux-gnu-\w+|srec_cat|imgtool|dsktrans|fusermount)\b/g;
const fixedDate = { SOURCE_DATE_EPOCH: '1700000000' };

/** The files to write and the commands to run, in the page's order. */
function stepsOf(page) {
  const text = readFileSync(join(projectRoot, page), 'utf8');
  return [...text.matchAll(/^```(.*)\n([^]*?)^```$/gm)].flatMap(([, info, body]) => {
    const file = /\bfile=(\S+)/.exec(info)?.[1];
    if (file) return [{ file, body }];
    return info === 'console' ? commandsOf(body) : [];
  });
}

function commandsOf(block) {
  const commands = [];
  for (const line of block.replaceAll('\\\n', '').trimEnd().split('\n')) {
    const last = commands.at(-1);
    // OS-9's shell has the same prompt as the host's.
    const prompt = /^os9kit (boot|build --test)/.test(last?.command) ? '$ os9kit ' : '$ ';
    if (line.startsWith(prompt)) commands.push({ command: line.slice(2), output: '' });
    else last.output += `${line}\n`;
  }
  return commands;
}

const trimmed = (text) => text.replace(/[ \t\r]+$/gm, '').trimEnd();

function matches(expected, actual) {
  const lines = `${trimmed(expected)}\n`.split(/^\.\.\.\n/m);
  const literal = lines.map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  return new RegExp(`^${literal.join('(?:.*\\n)*')}$`).test(`${trimmed(actual)}\n`);
}

describe('the examples', () => {
  const home = scratch();
  beforeAll(() => {
    symlinkSync(launcher, join(home, 'os9kit'));
    expect(os9kit(['new', 'starter'], { cwd: home }).status).toBe(0);
    expect(os9kit(['build'], { cwd: join(home, 'starter'), env: fixedDate }).status).toBe(0);
  });

  function run(command, cwd) {
    const PATH = home + delimiter + process.env.PATH;
    const env = { ...process.env, ...fixedDate, PATH, GITHUB_ACTIONS: '', OS9KIT: projectRoot };
    // A `cd` holds for the commands after it, as at a prompt.
    const script = `exec 2>&1; ${command}\nstatus=$?; pwd >&3; exit $status`;
    const stdio = ['ignore', 'pipe', 'pipe', 'pipe'];
    const result = spawnSync('bash', ['-c', script], { cwd, env, stdio, encoding: 'utf8' });
    return { status: result.status, printed: result.stdout, cwd: result.output[3].trim() };
  }

  for (const page of pages) {
    const steps = stepsOf(page);
    if (!steps.some((step) => step.command)) continue;
    const needed = steps.flatMap((step) => step.command?.match(debianTools) ?? []);
    const canRun = ['bash', ...needed].every(tool) && (!needed.includes('fusermount') || hasFuse());

    it.skipIf(!canRun)(`of ${page} print what it shows`, () => {
      let cwd = join(scratch(), 'starter');
      cpSync(join(home, 'starter'), cwd, { recursive: true });
      for (const { file, body, command, output } of steps) {
        if (file) {
          mkdirSync(dirname(join(cwd, file)), { recursive: true });
          writeFileSync(join(cwd, file), body);
          continue;
        }
        const result = run(command, cwd);
        if (!matches(output, result.printed)) {
          expect.soft(trimmed(result.printed), command).toBe(trimmed(output));
        }
        expect.soft(result.status, command).toBe(Number(/# exit (\d+)$/.exec(command)?.[1] ?? 0));
        cwd = result.cwd;
      }
    });
  }
});
