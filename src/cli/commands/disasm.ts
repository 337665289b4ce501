import { codeOfModule, listCode, type CodeArea } from '../../cpu/list-code.js';
import { cpuModels } from '../../cpu/models.js';
import { isGood, scanModules, type Module } from '../../module/scan.js';
import { sameName } from '../../os9/text.js';
import { defineCommand, jsonOption } from '../command.js';
import { entriesOf, reportBadModules, visitModules } from '../jobs/module-operands.js';
import { print, printJson } from '../output.js';
import { printListing, withBytes, type Listing } from '../views/disasm.js';

export default defineCommand({
  usage: 'PATH...',
  operands: [1, Infinity],
  options: {
    name: { short: 'n', value: 'NAME', describe: 'Only the module of this name' },
    cpu: { value: 'MODEL', choices: cpuModels, describe: 'Its instruction set (default: 68040)' },
    raw: { describe: 'Take each file as plain code, not as modules' },
    json: jsonOption,
  },
  examples: [
    ['disasm build/echo', "Print a module's code"],
    ['disasm system.img,CMDS/list', 'Disassemble a module inside an image'],
    ['disasm system.img --name sysgo', "Pick one module from an image's boot"],
    ['disasm --raw --cpu 68000 code.bin', 'Disassemble code that is not a module'],
  ],
  run({ options: { name, cpu = '68040', raw, json }, operands }) {
    const all: Listing[] = [];
    let shown = 0;
    let anyBad = false;
    const show = (file: string, code: Uint8Array, module?: string, area?: CodeArea) => {
      const listing = { file, module, lines: withBytes(code, listCode(code, cpu, area, file)) };
      if (json) all.push(listing);
      else {
        if (shown > 0) print();
        printListing(listing);
      }
      shown++;
    };
    const isWanted = (module: Module) =>
      module.generation.name === '68K' && (name === undefined || sameName(module.name, name));
    const status = visitModules(entriesOf(operands, []), {
      recursive: false,
      wanted: raw ? 'code' : `68K module with code${name === undefined ? '' : ` named ${name}`}`,
      visit(source) {
        const before = shown;
        if (raw) show(source.place, source.bytes);
        const modules = raw ? [] : scanModules(source.bytes, source.place).filter(isWanted);
        for (const module of modules) {
          const area = module.extent === 'whole' ? codeOfModule(module.bytes) : undefined;
          if (area) show(source.place, module.bytes, module.name, area);
        }
        reportBadModules(source, modules);
        anyBad ||= !modules.every(isGood);
        return shown - before;
      },
    });
    if (json) printJson(all);
    return Math.max(status, anyBad ? 1 : 0);
  },
});
