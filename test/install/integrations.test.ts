// Runs the commands of action.yml and of the pre-commit hooks as their hosts would.
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { projectRoot, scratch } from '../support/cli.js';

const read = (name) => readFileSync(join(projectRoot, name), 'utf8');
const [install, check] = [...read('action.yml').matchAll(/run: \|\n((?: {8}.*\n)+)/g)];
const [checkHook, fixHook] = [...read('.pre-commit-hooks.yaml').matchAll(/entry: (.*)/g)];

let env = { ...process.env, GITHUB_ACTIONS: 'true' };

function bash(script, cwd, more = {}) {
  const options = { cwd, env: { ...env, ...more }, encoding: 'utf8' };
  return spawnSync('bash', ['-e', '-o', 'pipefail', '-c', script], options);
}

beforeAll(() => {
  const [GITHUB_ACTION_PATH, RUNNER_TEMP] = [scratch(), scratch()];
  const GITHUB_PATH = join(RUNNER_TEMP, 'path');
  execFileSync('git', ['clone', '--quiet', projectRoot, GITHUB_ACTION_PATH]);
  const result = bash(install[1], RUNNER_TEMP, { GITHUB_ACTION_PATH, RUNNER_TEMP, GITHUB_PATH });
  expect(result.status, result.stderr).toBe(0);
  env = { ...env, PATH: readFileSync(GITHUB_PATH, 'utf8').trim() + delimiter + env.PATH };
});

function checkoutWithBadModule() {
  const folder = scratch();
  expect(bash('os9kit new "my board" && os9kit build "my board"', folder).status).toBe(0);
  const path = join(folder, 'my board/build/echo');
  const module = readFileSync(path);
  module[100] ^= 1;
  writeFileSync(path, module);
  return folder;
}

it('the action fails on a bad CRC with an annotation, and repairs on request', () => {
  const folder = checkoutWithBadModule();
  const step = (PATHS, FIX = 'false') => bash(check[1], folder, { PATHS, FIX });
  const both = 'my board/build\nmy board/system.img\n';
  expect(step('').status).toBe(0);
  expect(step(both).status).toBe(1);
  expect(step('.').stderr).toMatch(/^::error file=my board\/build\/echo::/m);
  expect(step(both, 'true').status).toBe(0);
  expect(step('.').status).toBe(0);
});

it('the hooks check and repair', () => {
  const folder = checkoutWithBadModule();
  const statuses = [checkHook, fixHook, checkHook].map(
    ([, entry]) => bash(`${entry} .`, folder).status,
  );
  expect(statuses).toEqual([1, 0, 0]);
});
