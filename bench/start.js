// Short jobs, where start-up is most of the cost.
import { bareNode, check, os9kit, race, report, seconds, skip } from './measure.js';
import { hasRealSystem, realImage, starterImage } from './systems.js';

const rounds = 31;

function against(work, atMost, args, expected) {
  const after = (output) => check(output.includes(expected), work);
  const { node, ours } = race(rounds, {
    node: bareNode,
    ours: { work: () => os9kit(...args), after },
  });
  report(
    `${work}, times \`node -e 0\``,
    ours / node,
    { atMost },
    `${seconds(ours)} / ${seconds(node)}`,
  );
}

export function start() {
  const steps = ['--send', 'echo booted', '--expect', 'booted'];
  against('Boot test of the starter', 3, ['boot', starterImage(), ...steps], 'passed');
  const real = 'Boot test of a real V2.3 system';
  if (hasRealSystem) against(real, 5, ['boot', realImage(), ...steps], 'passed');
  else skip(real, 'OS9_REFS');
  against('`ident` of one module', 1.7, ['ident', 'starter/build/shell'], 'Good CRC');
}
