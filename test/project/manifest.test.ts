import { existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readDescriptor } from '../../src/module/descriptor.js';
import { readInit } from '../../src/module/init.js';
import { scanModules } from '../../src/module/scan.js';
import { buildProject } from '../../src/project/build-project.js';
import { createProject } from '../../src/project/create.js';
import { readManifest } from '../../src/project/manifest.js';
import { withVolume } from '../../src/rbf/location.js';
import { os9kit, scratch } from '../support/cli.js';

const program = ' psect p,$101,$8000,1,256,go\ngo moveq #0,d1\n os9 F$Exit\n ends\n';

function project(manifest, files = {}) {
  return scratch({ 'os9kit.toml': `format = 1\n${manifest}`, 'p.a': program, ...files });
}

const build = (folder) => buildProject(readManifest(join(folder, 'os9kit.toml')));
const built = (folder, name) => readFileSync(join(folder, 'build', name));

describe('a manifest', () => {
  it('makes modules in each way', () => {
    const folder = project(
      `build.owner = "1.10"
      [modules]
      prog = { sources = "P.A", edition = 7, stack = "1k", name = "other" }
      font = { data = "font.bin" }
      bare = { raw = "bare.bin", entry = 2, data-size = 64 }
      t1 = { descriptor = "scf", fields = { driver = "sc68681", port = 0xFF8000, vector = 70 } }
      init = { init = { console = "/t1" }, memory = [{ start = 0, end = "4M" }] }`,
      { 'font.bin': 'glyphs', 'bare.bin': Buffer.from('4e714e75', 'hex') },
    );
    expect(build(folder).succeeded).toBe(true);
    const [prog, font, bare] = ['prog', 'font', 'bare'].map((name) => built(folder, name));
    expect(scanModules(prog)[0]).toMatchObject({ name: 'other', goodCrc: true });
    expect([8, 10, 0x16, 0x3e].map((offset) => prog.readUInt16BE(offset))).toEqual([
      1, 10, 7, 1280,
    ]);
    expect(font.toString('latin1', font.readUInt32BE(0x30))).toMatch(/^glyphs/);
    expect([bare.readUInt16BE(bare.readUInt32BE(0x30)), bare.readUInt32BE(0x38)]).toEqual([
      0x4e75, 64,
    ]);
    expect(readDescriptor(built(folder, 't1'))).toMatchObject({
      driver: 'sc68681',
      port: 0xff8000,
    });
    expect(readInit(built(folder, 'init'))).toMatchObject({
      console: '/t1',
      memory: [{ end: 4 << 20 }],
    });
  });

  it('stocks the disk with attributes, owners and converted text', () => {
    const folder = project(
      `modules.prog.sources = "p.a"
      [disk]
      size = "1M"
      sector-size = 512
      files = [
        { modules = "prog", to = "CMDS", as = "go" },
        { from = 'docs\\.', to = "SYS/HELP", text = true, attributes = "npr", owner = "2.3" },
        { to = "TMP" },
      ]`,
      { 'docs/deep/motd': 'one\r\ntwo\n' },
    );
    withVolume(build(folder).image.path, {}, (volume) => {
      expect(volume.stat('CMDS/go').attributes).toBe(0x2f);
      expect(Buffer.from(volume.readFile('SYS/HELP/deep/motd')).toString()).toBe('one\rtwo\r');
      expect(volume.stat('SYS/HELP/deep/motd')).toMatchObject({
        attributes: 3,
        owner: { group: 2, user: 3 },
      });
      expect(volume.stat('TMP').isDirectory).toBe(true);
    });
  });

  it('lets a later file take the place of an earlier one, with force', () => {
    const folder = project(
      `modules.prog.sources = "p.a"
      disk.size = "1M"
      disk.files = [
        { from = "old/." },
        { modules = "prog", force = true },
        { from = "note", force = true },
      ]`,
      { 'old/prog': 'old', 'old/note': 'old', note: 'new' },
    );
    withVolume(build(folder).image.path, {}, (volume) => {
      expect(Buffer.from(volume.readFile('prog'))).toEqual(built(folder, 'prog'));
      expect(Buffer.from(volume.readFile('note')).toString()).toBe('new');
    });
  });

  it.each([
    ['[dsik]', 'os9kit.toml: unknown key "dsik"; did you mean "disk"?'],
    ['modules.a.sorces = "p.a"', 'modules.a: unknown key "sorces"; did you mean "sources"?'],
    [
      'disk.files = [{}, { form = "x" }]',
      'disk.files[2]: unknown key "form"; did you mean "from"?',
    ],
    ['disk.size = "big"', 'disk.size: "big" is not a whole number of bytes'],
    ['disk.name = "x"', 'disk: a disk needs a size'],
    ['build.owner = 1.10', 'build.owner: must be in quotes'],
    ['modules.a = { sources = "p.a", data = "p.a" }', 'sources and data do not go together'],
    ['modules.a = { data = "p.a", stack = 4 }', 'stack does not go with data'],
    ['modules.a.edition = 1', 'modules.a: needs one of sources, data, raw, init, descriptor'],
    ['modules.a.sources = "none.a"', /modules\.a: .*none\.a: no such file/],
    ['modules."../a".sources = "p.a"', 'is not a module name'],
    ['modules.a.sources = "p.a"\nmodules.A.sources = "p.a"', 'differs from "A" in case only'],
    ['build.folder = "."\nmodules."p.a".sources = "p.a"', 'p.a: is also an input'],
    ['disk = { size = "1M", image = "p.a", files = { from = "p.a" } }', 'p.a: is also an input'],
    ['disk = { size = "1M", image = "os9kit.toml" }', 'os9kit.toml: is also an input'],
    ['modules.t = { descriptor = "scf", fields.drivr = "x" }', 'did you mean "driver"?'],
    ['disk = { size = "1M", files = { modules = "x" } }', 'no module "x"'],
    ['boot.list = "C:\\os9\\list"', /os9kit\.toml:2:\d+: .*single quotes/],
    ['boot.list = “bootlist”', 'use straight quotes'],
    ['disk.size =\u00a01024', 'has a no-break space'],
    ['modules.a.sources = "a.c"', 'compile C with'],
    ['disk.size = 8M', 'put text and sizes in quotes'],
    ['', 'has nothing to build'],
    ['disk = { size = "1M", image = "" }', 'disk.image: is empty'],
    ['disk = { size = "1M", files = { from = "." } }', 'holds the image itself'],
    ['disk = { size = "1M", files = { from = ["p.a", "p.a"] } }', 'force = true replaces it'],
    ['modules.OS9Boot.data = "p.a"\nboot.list = "p.a"', 'OS9Boot: is also another output'],
    ['boot = { list = "p.a", file = "x" }\ndisk.image = "x"', 'x: is also another output'],
    ['modules.t = { descriptor = "scf", fields.baud = 100 }', 'no code for 100 baud'],
    ['modules.i = { init = {}, memory = { start = 8, end = 4 } }', 'must end above its start'],
    ['modules.a = { sources = "p.a", stack = "4G" }', 'must each be under 2 GiB'],
    ['modules.a = { raw = "p.a", data-size = "4G" }', 'must each be under 2 GiB'],
  ])('refuses %s', (manifest, message) => {
    expect(() => build(project(manifest))).toThrow(message);
  });

  it('must be of a known format', () => {
    const read = (text) => () => build(scratch({ 'os9kit.toml': text }));
    expect(read('[disk]')).toThrow('start it with: format = 1');
    expect(read('format = 2\nnovelty = 1')).toThrow('reads format = 1, not 2');
  });

  it('reads the same as Windows saves it', () => {
    const text = '\uFEFFformat = 1\r\nmodules.prog.sources = "p.a" # Größe\r\n';
    const folder = scratch({ 'os9kit.toml': Buffer.from(text, 'utf16le'), 'p.a': program });
    expect(build(folder).modules).toMatchObject([{ path: join(folder, 'build/prog') }]);
  });
});

describe('a build', () => {
  it('tells the faults of all modules in one run, and makes nothing', () => {
    const broken = (word) => program.replace('moveq', word);
    const folder = project(
      'modules.a.sources = "a.a"\nmodules.b.sources = "b.a"\ndisk.size = "1M"',
      {
        'a.a': broken('mvoeq'),
        'b.a': broken('moevq'),
      },
    );
    const { status, stderr } = os9kit(['build'], { cwd: folder });
    expect(status).toBe(1);
    expect(stderr).toMatch(/^a\.a:2:4: error[^]*^b\.a:2:4: error/m);
    expect(existsSync(join(folder, 'system.img'))).toBe(false);
  });

  it('tells each missing entry of the bootlist by its line', () => {
    const cwd = project('boot.list = "list"', { list: 'one\nbuiltin:kernel\ntwo' });
    expect(os9kit(['build'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^list:1: error: one: .*\nlist:3: error: two: /),
    });
  });

  it('leaves the old image as it was when the files do not fit', () => {
    const folder = project('disk = { size = "64k", files = { from = "big" } }', { big: 'small' });
    const before = readFileSync(build(folder).image.path);
    writeFileSync(join(folder, 'big'), Buffer.alloc(100_000));
    const names = readdirSync(folder);
    expect(() => build(folder)).toThrow(expect.objectContaining({ code: 'E$Full' }));
    expect(readFileSync(join(folder, 'system.img')).equals(before)).toBe(true);
    expect(readdirSync(folder)).toEqual(names);
  });

  it('gives the same image twice under SOURCE_DATE_EPOCH, from wherever it is run', () => {
    const [one, other] = [scratch(), scratch()];
    [one, other].forEach(createProject);
    utimesSync(join(other, 'disk/readme'), 1e9, 1e9);
    const env = { SOURCE_DATE_EPOCH: '1700000000' };
    expect(os9kit(['build'], { cwd: one, env }).status).toBe(0);
    expect(os9kit(['build', other], { cwd: one, env: { ...env, TZ: 'Asia/Tokyo' } }).status).toBe(
      0,
    );
    const image = (folder) => readFileSync(join(folder, 'system.img'));
    expect(image(one).equals(image(other))).toBe(true);
  });

  it("looks for `use` files in the project's folder, not in the one where it is run", () => {
    const source = ` use defs\n${program.replace(',1,256', ',Edition,256')}`;
    const folder = project('modules.a.sources = "src/a.a"', {
      'src/a.a': source,
      defs: 'Edition equ 1',
    });
    expect(os9kit(['build', folder], { cwd: scratch({ defs: 'Edition equ 2' }) }).status).toBe(0);
    expect(scanModules(built(folder, 'a'))[0].header.edition).toBe(1);
  });

  it('runs every boot test, and fails if one does', () => {
    const cwd = scratch({ 'wrong.steps': 'send echo yes\nexpect no\n' });
    createProject(cwd);
    const extra = '[[tests]]\nname = "wrong"\nscript = "wrong.steps"\n[[tests]]\n';
    writeFileSync(join(cwd, 'os9kit.toml'), extra, { flag: 'a' });
    const { status, stdout } = os9kit(['build', '--test', '--json', '--junit=r.xml'], { cwd });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).tests.map(({ name, passed }) => `${name} ${passed}`)).toEqual([
      'shell true',
      'examples true',
      'wrong false',
      'test 4 true',
    ]);
    expect(readFileSync(join(cwd, 'r.xml'), 'utf8').match(/<failure/g)).toHaveLength(1);
  });
});

describe('build SOURCE -o FILE', () => {
  it('names the module after its file', () => {
    const cwd = project('');
    expect(os9kit(['build', 'p.a', '-o', 'tool'], { cwd }).stdout).toMatch(/^tool: module tool, /);
    expect(scanModules(readFileSync(join(cwd, 'tool')))[0].name).toBe('tool');
  });

  it.each([
    ['p.a', "name the module's file with -o"],
    ['p.a -o p.a', 'is also an input'],
    ['p.a -o x --test', '--test is for a project'],
    ['-u defs', '--use is for one module'],
    ['p.a -o x --entry 2', 'go with --raw'],
    ['--data p.a -o x -l lib', '--library is for sources'],
    ['p.a -o x --map x', 'is also another output'],
    ['p.a -o my-tool', 'name the module with -n'],
    ['--test --junit os9kit.toml', 'is also an input'],
  ])('refuses %s', (line, message) => {
    const result = os9kit(['build', ...line.split(' ')], { cwd: project('boot.list = "p.a"') });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});
