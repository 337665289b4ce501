import type { ModuleSource } from '../../bootfile/sources.js';
import { dumpModules } from '../../module/dump.js';
import { type Edits, type Fix, fixModules, modulesNamed } from '../../module/fix.js';
import { describeFault, isGood, scanModules } from '../../module/scan.js';
import { counted, printable } from '../../os9/text.js';
import { defineCommand, jsonOption } from '../command.js';
import { editOptions, editsFrom } from '../options/fixmod-edits.js';
import { imageOptions, openOptions } from '../options/image.js';
import { entriesOf, listOption, reportBadModules, visitModules } from '../jobs/module-operands.js';
import { note, print, printJson } from '../output.js';
import { checkLine, fixLine } from '../views/fixmod.js';

export default defineCommand({
  usage: 'PATH...',
  operands: [0, Infinity],
  options: {
    update: { short: 'u', describe: 'Repair bad parities and CRCs; each edit implies it' },
    ...editOptions,
    module: { short: 'l', value: 'NAME', describe: 'Work only on the modules of this name' },
    dump: { short: 'd', value: 'FOLDER', bare: '.', describe: 'Write each module to its own file' },
    force: { short: 'f', describe: 'Let -d overwrite files' },
    recursive: { short: 'r', describe: 'Search folders, and all the files of an image' },
    quiet: { short: 'q', describe: 'Report only what is left bad' },
    list: listOption,
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['fixmod -qr build', 'Check every module; exit 1 if one is bad'],
    ['fixmod -u rom.bin', 'Repair the CRCs after a patch'],
    ['fixmod -uo=0.0 system.img,CMDS/shell', 'Change the owner of a module in an image'],
    ['fixmod -l=term --set baud=19200 system.img', "Change a descriptor in an image's boot"],
    ['fixmod -d=modules OS9Boot', 'Split a bootfile into its modules'],
  ],
  run({ options, operands }) {
    const edits = editsFrom(options);
    const write = options.update || edits !== undefined;
    const results: (Fix & { file: string })[] = [];
    const status = visitModules(entriesOf(operands, options.list), {
      ...openOptions(options),
      recursive: options.recursive,
      write,
      wanted: options.module === undefined ? 'module' : `module named "${options.module}"`,
      visit(source) {
        const only = options.module;
        const fixes = write ? repair(source, { ...edits, only }) : check(source, only);
        for (const fix of fixes) {
          results.push({ ...fix, file: source.place });
          const isLeftBad = !write && !isGood(fix.module);
          if (!options.json && (isLeftBad || !options.quiet))
            print(write ? fixLine(fix) : checkLine(fix.module));
        }
        return fixes.length;
      },
    });
    if (options.dump !== undefined && status === 0) {
      const modules = results.map(({ module, bytes }) => ({ name: module.name, bytes }));
      const paths = dumpModules(modules, options.dump, options);
      if (!options.quiet)
        note(`Wrote ${counted(paths.length, 'module')} to ${printable(options.dump)}`);
    }
    if (options.json) printJson(results.map(toJson));
    return Math.max(status, write || results.every(({ module }) => isGood(module)) ? 0 : 1);
  },
});

function check(source: ModuleSource, only?: string): Fix[] {
  const modules = modulesNamed(scanModules(source.bytes, source.place), only);
  reportBadModules(source, modules, '; fixmod -u repairs a patched one');
  return modules.map((module) => ({ module, bytes: module.bytes }));
}

function repair(source: ModuleSource, edits: Edits): Fix[] {
  // In an archive or the like, a module with a bad CRC is more likely in pieces than patched.
  if (source.isNested && scanModules(source.bytes, source.place).at(0)?.offset !== 0) return [];
  const { bytes, fixes } = fixModules(source.bytes, edits, source.place);
  if (Buffer.compare(bytes, source.bytes) !== 0) source.replace(bytes);
  return fixes;
}

function toJson({ file, module, bytes }: Fix & { file: string }) {
  const changed = Buffer.compare(module.bytes, bytes) !== 0;
  return { file, name: module.name, offset: module.offset, fault: describeFault(module), changed };
}
