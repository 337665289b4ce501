import { FaultError, Os9Error } from '../../os9/error.js';
import { defineCommand } from '../command.js';
import {
  check,
  install,
  link,
  os9genOptions,
  type Os9genOptions,
  remove,
  writeFile,
} from '../jobs/os9gen.js';
import { note, print, printJson } from '../output.js';
import { type BootReport, listingBadEntries, showFindings, summaryLine } from '../views/os9gen.js';

export default defineCommand({
  usage: 'IMAGE [MODULE...] | -o=FILE [MODULE...] | --check PATH...',
  operands: [0, Infinity],
  options: os9genOptions,
  examples: [
    ['os9gen system.img -z=bootlist', 'Install the modules of a bootlist as the boot'],
    ['os9gen -o=rom.bin -z=bootlist --pad 512k', 'Make a bootfile for a ROM'],
    ['os9gen system.img -q=OldBoot', 'Go back to the boot before'],
    ['os9gen --check --strict system.img', "Check an image's boot"],
    ['os9gen new.dsk old.dsk -t=old.dsk', 'Copy the boot and boot track of a CoCo disk'],
  ],
  run({ options, operands }) {
    refuseConflicts(operands, options);
    const reports = listingBadEntries(() => perform(operands, options));
    if (options.json) printJson(options.check ? reports : reports[0]);
    for (const report of reports) {
      showFindings(report, options.check && !options.json ? print : note);
      if (report.refused && !options.check) {
        throw new FaultError(
          `${report.target}: nothing was written; mend the errors, or use --force`,
        );
      }
      const reason = options.extended ? undefined : report.installed?.reason;
      if (reason)
        note(
          `${report.target}: ${reason}; it is an extended boot, which the boot ROM must support`,
        );
      if (!options.json) print(summaryLine(report, options.check));
    }
    return reports.some(({ refused }) => refused) ? 1 : 0;
  },
});

function perform(operands: string[], options: Os9genOptions): BootReport[] {
  if (options.check) return check(operands, options);
  if (options.output !== undefined) return [writeFile(options.output, operands, options)];
  const [image, ...modules] = operands;
  if (operands.length === 0)
    throw new Os9Error('name an image, or a bootfile to write with -o=FILE');
  if (options.remove) return [remove(image, options)];
  if (options.link !== undefined) return [link(image, options.link, options)];
  return [install(image, modules, options)];
}

function refuseConflicts(operands: string[], options: Os9genOptions): void {
  const given = (flags: Record<string, unknown>) =>
    Object.keys(flags).filter((flag) => flags[flag]);
  const { check, output, link, remove, track, list, pad, extended, classic } = options;
  const conflict = [
    given({ '--check': check, '-q': link, '-r': remove, '-t': track }),
    given({ '-o': output, '-q': link, '-r': remove, '-t': track }),
    given({ '-q': link, '-r': remove, modules: operands.length > 1 || list.length > 0 || pad }),
    given({ '-e': extended, '--classic': classic }),
  ].find((flags) => flags.length > 1);
  if (conflict) throw new Os9Error(`${conflict.join(' and ')} do not go together`);
  if (options.dragon && !track) throw new Os9Error('--dragon needs a boot track: add -t=FILE');
}
