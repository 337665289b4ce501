// The emulated CPU, on a synthetic workload and on real programs.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { check, os9kit, race, report, run, seconds, skip } from './measure.js';
import { hasRealSystem, realImage, seededNumbers } from './systems.js';

const workload = join(import.meta.dirname, 'bench68k.s');
const workloadInstructions = 556e6;
const musashi = process.env.MUSASHI;

export function cpu() {
  const musashiRate = synthetic();
  if (!hasRealSystem) return skip('Real programs', 'OS9_REFS');
  const image = realImage();
  writeInputs(image);
  for (const job of jobs) realJob(image, job, musashiRate);
}

/** Each contender exits 0 only if its checksum is right. Returns Musashi's instructions a second. */
function synthetic() {
  const gnu = (name, ...args) => run(`m68k-linux-gnu-${name}`, args);
  gnu('as', '-m68000', '--defsym', 'OS9=1', '-o', 'os9.o', workload);
  gnu('objcopy', '-O', 'binary', '-j', '.text', 'os9.o', 'bench');
  os9kit('fixmod', '-u', 'bench');
  gnu('as', '-m68000', '-o', 'linux.o', workload);
  gnu('ld', '-e', 'start', '-o', 'bench.elf', 'linux.o');
  const times = race(5, {
    ours: { work: () => os9kit('run', 'bench') },
    qemu: { work: () => run('qemu-m68k', ['-cpu', 'm68000', 'bench.elf']) },
    musashi: musashi && { work: () => run(musashi, ['bench.elf']) },
  });
  const versus = (name, peer, atLeast) => {
    const basis = `${seconds(peer)} / ${seconds(times.ours)}`;
    report(`\`bench68k.s\`, times the speed of ${name}`, peer / times.ours, { atLeast }, basis);
  };
  versus('`qemu-m68k`', times.qemu, 0.33);
  if (musashi) versus('Musashi', times.musashi, 3);
  else skip('`bench68k.s` against Musashi', 'MUSASHI');
  return musashi && workloadInstructions / times.musashi;
}

const next = seededNumbers();
const randomWord = () => String.fromCharCode(...Array.from({ length: 24 }, () => 97 + next(26)));
const words = Array.from({ length: 60_000 }, randomWord);
// With many more lines, the qsort of V2.3 drops most of them.
const someWords = words.slice(0, 16_000);
const functionCount = 600;

/** Each step is a line to type, and what it must print. */
const jobs = [
  {
    name: 'grep',
    steps: [['grep -c "a.*zq" words', String(words.filter((word) => /a.*zq/.test(word)).length)]],
  },
  {
    name: 'qsort',
    steps: [['qsort some >sorted; cmp sorted expected', 'Bytes different: 00000000']],
  },
  {
    name: 'cc',
    steps: [
      ['setenv CLIB /d0/LIB; setenv CDEF /d0/DEFS'],
      ['cc -q big.c -t=/d0'],
      ['big', `sum ${(functionCount * (functionCount - 1)) / 2}`],
    ],
  },
];

function writeInputs(image) {
  const numbers = [...Array(functionCount).keys()];
  const program = [
    ...numbers.map(
      (n) => `f${n}(a) int a; { int i, s; s = a; for (i = 0; i < ${n}; i++) s += 1; return s; }`,
    ),
    'main() { int s; s = 0;',
    ...numbers.map((n) => `s = f${n}(s);`),
    'printf("sum %d\\n", s); }',
  ];
  const files = { words, some: someWords, expected: someWords.toSorted(), 'big.c': program };
  for (const [name, lines] of Object.entries(files)) writeFileSync(name, `${lines.join('\r')}\r`);
  os9kit('copy', ...Object.keys(files), `${image},`);
}

/** Times the whole command, with Node's start and the boot. */
function realJob(image, { name, steps }, musashiRate) {
  const script = steps.flatMap(([line, wanted]) => [
    `--send=${line}`,
    ...(wanted ? [`--expect=${wanted}`] : []),
  ]);
  const counts = new Set();
  const tier = (...flags) => ({
    work: () => os9kit('boot', image, '--json', '--timeout=600', ...flags, ...script),
    after: (output) => counts.add(JSON.parse(output).instructions),
  });
  const { translated, interpreted } = race(5, {
    translated: tier(),
    interpreted: tier('--no-translate'),
  });
  const [instructions] = counts;
  check(counts.size === 1 && instructions >= 100e6, `${name} took ${[...counts]} instructions`);
  const work = `Real \`${name}\` (${Math.round(instructions / 1e6)} million instructions)`;
  const basis = `${seconds(interpreted)} / ${seconds(translated)}`;
  report(`${work}, times our interpreter`, interpreted / translated, { atLeast: 2 }, basis);
  if (!musashiRate) return;
  const rate = instructions / translated;
  const rates = `${Math.round(rate / 1e6)} / ${Math.round(musashiRate / 1e6)} MIPS`;
  report(
    "The same, times Musashi's rate on `bench68k.s`",
    rate / musashiRate,
    { atLeast: 1 },
    rates,
  );
}
