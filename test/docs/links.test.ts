import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { projectRoot } from '../support/cli.js';

const docs = readdirSync(join(projectRoot, 'docs')).map((name) => `docs/${name}`);
const read = (page) => readFileSync(join(projectRoot, page), 'utf8');

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

it.each(['README.md', ...docs])('the links of %s lead somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      const exists = existsSync(join(projectRoot, target));
      return !exists || (anchor && !anchorsOf(target).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

it('the README leads to every page', () => {
  expect(docs.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});
