import { Os9Error } from '../../os9/error.js';
import { counted, printable } from '../../os9/text.js';
import { checkVolume } from '../../rbf/check.js';
import { parseImageLocation, withVolume } from '../../rbf/location.js';
import { repairVolume, type RepairReport } from '../../rbf/repair.js';
import { annotate } from '../annotate.js';
import { colour } from '../colour.js';
import { defineCommand, jsonOption } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { note, print, printJson } from '../output.js';
import { withProgress } from '../progress.js';

export default defineCommand({
  usage: 'IMAGE',
  operands: [1, 1],
  options: {
    repair: { describe: 'Mend what can be mended without loss', short: 'r' },
    discard: { describe: 'With --repair: delete the files that cannot be mended' },
    strict: { describe: 'Exit 1 on warnings too, such as leaks' },
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['dcheck disk.img', 'Check the file structure'],
    ['dcheck --repair disk.img', 'Mend it, and say what was done'],
  ],
  run({ operands: [location], options }) {
    const { repair, discard } = options;
    if (discard && !repair) throw new Os9Error('--discard goes with --repair');
    const { image } = parseImageLocation(location);
    const report = withVolume(image, { ...openOptions(options), write: repair }, (volume) =>
      repair
        ? repairVolume(volume, { discard })
        : {
            repairs: [],
            ...withProgress('Checking', (onProgress) => checkVolume(volume, onProgress)),
          },
    );
    if (options.json) printJson(report);
    else printReport(image, report);
    for (const { severity, message } of report.findings) {
      annotate({ severity: severity === 'warning' ? 'warning' : 'error', message, file: image });
    }
    if (!options.json && report.findings.length > 0) note(adviceFor(report, repair));
    return report.intact && !(options.strict && report.findings.length > 0) ? 0 : 1;
  },
});

function printReport(
  image: string,
  { repairs, findings, intact, files, directories }: RepairReport,
) {
  for (const { message, action } of repairs) {
    print(`${colour.good('repaired')}: ${printable(`${message}: ${action}`)}`);
  }
  for (const { severity, message } of findings) {
    print(`${colour[severity === 'warning' ? 'warning' : 'bad'](severity)}: ${printable(message)}`);
  }
  const verdict = intact ? colour.good('intact') : colour.bad('NOT intact');
  const counts = `${counted(directories, 'directory', 'directories')}, ${counted(files, 'file')}`;
  print(`${printable(image)}: the file structure is ${verdict} (${counts})`);
}

function adviceFor({ intact }: RepairReport, wasRepaired: boolean): string {
  if (!wasRepaired) return 'dcheck --repair mends what can be mended without loss.';
  if (intact) return 'What is left does no harm.';
  return 'Save the files with copy -r; then --repair --discard deletes what cannot be mended.';
}
