import { counted, printable } from '../../os9/text.js';
import type { ProjectBuild } from '../../project/build-project.js';
import { note, print } from '../output.js';
import { printDiagnostics } from './diagnostics.js';
import { showFindings } from './os9gen.js';

export function sizeLine(path: string, what: string, size: number): string {
  return printable(`${path}: ${what}, ${counted(size, 'byte')}`);
}

export function noteBuildFindings({ diagnostics, findings }: ProjectBuild): void {
  printDiagnostics(diagnostics);
  showFindings({ target: 'the boot', findings }, note);
}

export function printBuild({ succeeded, modules, boot, image }: ProjectBuild): void {
  if (!succeeded) return;
  if (modules.length > 0) print(`built ${counted(modules.length, 'module')}`);
  if (boot) print(sizeLine(boot.path, counted(boot.modules.length, 'module'), boot.size));
  if (!image) return;
  print(sizeLine(image.path, image.boot ? `${image.boot.form} boot` : 'no boot', image.size));
  if (image.boot?.reason) note(`${image.path}: the boot is extended: ${image.boot.reason}`);
}
