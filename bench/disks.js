// Many files into and out of an image, and the memory that a large one takes.
import { randomFillSync } from 'node:crypto';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { check, launcher, os9kit, race, report, run, seconds, skip } from './measure.js';
import { seededNumbers, starterImage } from './systems.js';

const toolshed = process.env.TOOLSHED;
const meanFileSize = 30_000;

function makeTree(root, folders, filesEach, meanSize) {
  const next = seededNumbers();
  for (let folder = 0; folder < folders; folder++) {
    mkdirSync(join(root, `d${folder}`), { recursive: true });
    for (let file = 0; file < filesEach; file++) {
      const content = randomFillSync(Buffer.alloc(1 + next(2 * meanSize)));
      writeFileSync(join(root, `d${folder}`, `f${file}`), content);
    }
  }
  return readdirSync(root).map((name) => join(root, name));
}

const checkCopy = (tree) => run('diff', ['-r', tree, 'out']);

function clearCopy() {
  rmSync('out', { recursive: true, force: true });
  // Else the host is still writing the last contender's files while the next one runs.
  run('sync', []);
}

/** Our two directions, each checked: the image by dcheck, the copy against the tree. */
function copying(tree, folders, size) {
  const image = `${tree}.img`;
  const copyIn = {
    before() {
      os9kit('format', image, '--size', size, '--force');
      clearCopy();
    },
    work: () => os9kit('copy', '-r', ...folders, `${image},`),
    after: () => os9kit('dcheck', image),
  };
  const work = () => os9kit('copy', '-r', `${image},`, 'out');
  return [copyIn, { before: clearCopy, work, after: () => checkCopy(tree) }];
}

/** ToolShed has no recursive copy; one command for each folder is its fastest way. */
function toolshedCopying(tree, folders) {
  const each = folders.map((folder) => ({ name: folder.slice(tree.length + 1), folder }));
  const files = new Map(folders.map((folder) => [folder, readdirSync(folder)]));
  const copyIn = {
    before() {
      // A little under 128 MiB, since ToolShed damages a volume with clusters of two sectors.
      os9kit('format', 'peer.img', '--size', '134215680', '--force');
      clearCopy();
    },
    work() {
      for (const { name, folder } of each) {
        run(toolshed, ['makdir', `peer.img,${name}`]);
        run(toolshed, [
          'copy',
          ...files.get(folder).map((file) => join(folder, file)),
          `peer.img,${name}`,
        ]);
      }
    },
  };
  const copyOut = {
    before: clearCopy,
    work() {
      for (const { name, folder } of each) {
        mkdirSync(join('out', name), { recursive: true });
        run(toolshed, [
          'copy',
          ...files.get(folder).map((file) => `peer.img,${name}/${file}`),
          `out/${name}`,
        ]);
      }
    },
    after: () => checkCopy(tree),
  };
  return [copyIn, copyOut];
}

export function bulk() {
  if (!toolshed) return skip('2,000 files against ToolShed', 'TOOLSHED');
  const folders = makeTree('tree', 20, 100, meanFileSize);
  const [ourIn, ourOut] = copying('tree', folders, '128M');
  const [peerIn, peerOut] = toolshedCopying('tree', folders);
  const times = race(5, { ourIn, ourOut, peerIn, peerOut });
  for (const [way, ours, peer, atLeast] of [
    ['into', times.ourIn, times.peerIn, 5],
    ['out of', times.ourOut, times.peerOut, 2],
  ]) {
    const work = `2,000 files (60 MB) ${way} a 128 MiB image, times the speed of ToolShed`;
    report(work, peer / ours, { atLeast }, `${seconds(peer)} / ${seconds(ours)}`);
  }
}

/** Files of the same sizes as in `bulk`, so the images are larger. */
export function growth() {
  const shapes = [
    { name: '2,000 files', folders: 20, each: 100, size: '128M' },
    { name: '20,000 files', folders: 200, each: 100, size: '1G' },
    { name: '10,000 files in one directory', folders: 1, each: 10_000, size: '1G' },
  ];
  const contenders = shapes.flatMap(({ folders, each, size }, index) => {
    const tree = `tree${index}`;
    return copying(tree, makeTree(tree, folders, each, meanFileSize), size);
  });
  const times = race(3, { ...contenders });
  const perFile = (shape, way) =>
    times[2 * shape + way] / (shapes[shape].folders * shapes[shape].each);
  const micro = (time) => `${Math.round(time * 1e6)} µs`;
  for (const shape of [1, 2]) {
    ['in', 'out'].forEach((direction, way) => {
      const [many, few] = [perFile(shape, way), perFile(0, way)];
      const work = `${shapes[shape].name} ${direction}, time per file against 2,000`;
      report(work, many / few, { atMost: 1.5 }, `${micro(many)} / ${micro(few)}`);
    });
  }
}

export function memory() {
  const starter = starterImage();
  os9kit('format', 'big.img', '--size', '4G');
  os9kit('copy', '-r', `${starter},CMDS`, `${starter},startup`, 'big.img,');
  os9kit('copy', '-r', ...makeTree('tree', 200, 100, 2000), 'big.img,');
  os9kit('os9gen', 'big.img', 'starter/build/OS9Boot');
  writeFileSync(
    'peak.cjs',
    "process.on('exit', () => console.error(process.resourceUsage().maxRSS));",
  );
  for (const [name, expected, ...args] of [
    ['dir -e -r', 'f99', 'dir', '-e', '-r', 'big.img'],
    ['dcheck', 'intact', 'dcheck', 'big.img'],
    ['boot', 'passed', 'boot', 'big.img', '--send', 'dir d199', '--expect', 'f99'],
  ]) {
    const { stdout, stderr } = run(process.execPath, [
      '-r',
      resolve('peak.cjs'),
      launcher,
      ...args,
    ]);
    check(stdout.includes(expected), name);
    const megabytes = (Number(stderr.trim().split('\n').at(-1)) * 1024) / 1e6;
    const work = `\`${name}\` on a 4 GiB image of 20,000 files, MB of memory`;
    report(work, megabytes, { atMost: 200 }, 'peak resident size');
  }
}
