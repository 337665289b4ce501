import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { projectRoot, scratch } from '../support/cli.js';

// A stranger's shell has none of the variables that npm gives its scripts.
const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache)$)/.test(name)),
);

function run(cwd, program, args, env = cleanEnv) {
  return execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });
}

function expectItBoots(os9kit, env = cleanEnv) {
  const folder = scratch({ note: 'installed and running\n' });
  run(folder, os9kit, ['new', '.'], env);
  run(folder, os9kit, ['build'], env);
  run(folder, os9kit, ['copy', '--text', 'note', 'system.img,'], env);
  const steps = ['--send', 'list note', '--expect', 'installed and running'];
  expect(run(folder, os9kit, ['boot', 'system.img', ...steps], env)).toContain('and running');
}

function installGlobally(source, prefix = scratch()) {
  run(prefix, 'npm', ['install', '--global', '--prefix', prefix, source]);
  return join(prefix, 'bin/os9kit');
}

describe('the tarball', () => {
  let tarball;
  beforeAll(() => {
    const folder = scratch();
    const name = run(projectRoot, 'npm', ['pack', '--silent', '--pack-destination', folder]);
    tarball = join(folder, name.trim());
  });

  it('installs a command that makes, builds and boots a project', () => {
    expectItBoots(installGlobally(tarball));
  });

  it("gives an ES module the library with its types, as the manual's example uses it", () => {
    const page = readFileSync(join(projectRoot, 'docs/library.md'), 'utf8');
    const example = /^```ts\n([^]*?)^```$/m.exec(page)[1];
    const expected = /^```text\n([^]*?)^```$/m.exec(page)[1];
    const folder = scratch({ 'package.json': '{ "type": "module" }', 'example.ts': example });
    run(folder, 'npm', ['install', '--omit=optional', tarball]);
    const tsc = join(projectRoot, 'node_modules/.bin/tsc');
    const strict = ['--strict', '--module', 'nodenext', '--target', 'es2022'];

    run(folder, tsc, [...strict, 'example.ts']);
    expect(run(folder, process.execPath, ['example.js'])).toBe(expected);

    writeFileSync(
      join(folder, 'wrong.ts'),
      "import { scanModules } from 'os9kit'; scanModules(1);",
    );
    expect(() => run(folder, tsc, [...strict, '--noEmit', 'wrong.ts'])).toThrow(
      expect.objectContaining({ stdout: expect.stringContaining('TS2345') }),
    );
  });
});

it('installs from git, also a second time', () => {
  const prefix = scratch();
  const source = `git+${pathToFileURL(projectRoot)}`;
  installGlobally(source, prefix);
  expectItBoots(installGlobally(source, prefix));
});

it('makes a single executable that works with no Node on the PATH', () => {
  run(projectRoot, 'make', ['binary']);
  const folder = scratch();
  copyFileSync(join(projectRoot, 'out/os9kit'), join(folder, 'os9kit'));
  expectItBoots(join(folder, 'os9kit'), { PATH: folder });
});
