// npm runs this after an install in a checkout, before a pack, and inside an install from git.
import { execSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

/**
 * To prepare a git dependency, npm installs its clone, and that inner install inherits --global.
 * It links the global name to the clone, which is soon deleted; an empty folder in the link's
 * place lets the outer install finish.
 */
function undoLinkToClone() {
  const { _PACOTE_NO_PREPARE_, npm_config_global, npm_config_global_prefix } = process.env;
  if (!_PACOTE_NO_PREPARE_ || npm_config_global !== 'true') return;
  const library = process.platform === 'win32' ? '' : 'lib';
  const link = join(npm_config_global_prefix, library, 'node_modules/os9kit');
  const isLink = lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink();
  if (!isLink || realpathSync(link) !== realpathSync('.')) return;
  unlinkSync(link);
  mkdirSync(link);
}

undoLinkToClone();
// For the same reason, the tools that make the bundle may not have been installed here.
if (!existsSync('node_modules/esbuild')) {
  run('npm ci --global=false --include=dev --ignore-scripts --prefix .');
}
run('node scripts/bundle.js');
run('node scripts/bundle-library.js');
