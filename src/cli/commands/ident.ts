import { describeModule, type ModuleReport } from '../../module/describe.js';
import { scanModules } from '../../module/scan.js';
import { printable } from '../../os9/text.js';
import { colour } from '../colour.js';
import { defineCommand, jsonOption } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { entriesOf, listOption, reportBadModules, visitModules } from '../jobs/module-operands.js';
import { print, printJson } from '../output.js';
import { longForm, quickForm } from '../views/ident.js';

export default defineCommand({
  usage: 'PATH...',
  operands: [0, Infinity],
  options: {
    quick: { short: 'q', describe: 'One line for each module' },
    silent: { short: 's', describe: 'One line for each bad module, and none for the good' },
    positions: { short: 'o', describe: 'Show where each module starts' },
    hex: { short: 'h', describe: 'Hexadecimal numbers in the one-line form' },
    recursive: { short: 'r', describe: 'Search folders, and all the files of an image' },
    list: listOption,
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['ident build/init', 'Show the header, and the fields of init or a descriptor'],
    ['ident -q system.img', "List the modules in an image's boot"],
    ['ident -qo rom.bin', 'Find the modules in a ROM dump or in S-records'],
    ['ident -sr build system.img', 'Check every module, and show only the bad ones'],
  ],
  run({ options, operands }) {
    const all: (ModuleReport & { file: string })[] = [];
    const isLong = !options.quick && !options.silent;
    let shown = 0;
    const status = visitModules(entriesOf(operands, options.list), {
      ...openOptions(options),
      recursive: options.recursive,
      wanted: 'module',
      visit(source) {
        const modules = scanModules(source.bytes, source.place);
        const reports = modules.map((module) => ({
          file: source.place,
          ...describeModule({ ...module, offset: source.address + module.offset }),
        }));
        const listed = options.json ? [] : reports.filter(({ fault }) => fault || !options.silent);
        listed.forEach((report, index) => {
          if (isLong && shown++ > 0) print();
          if (index === 0 && options.recursive) print(colour.faint(`${printable(source.place)}:`));
          if (isLong) print(longForm(report, options.positions).join('\n'));
          else print(quickForm(report, options.hex, options.positions));
        });
        reportBadModules(source, modules);
        for (const report of reports) all.push(report);
        return reports.length;
      },
    });
    if (options.json) printJson(all.filter(({ fault }) => fault || !options.silent));
    return Math.max(status, all.some(({ fault }) => fault) ? 1 : 0);
  },
});
