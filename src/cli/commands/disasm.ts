import { codeOfModule, listCode, type ListedLine } from '../../cpu/list-code.js';
import { cpuModels } from '../../cpu/models.js';
import { isGood, scanModules } from '../../module/scan.js';
import { hex, printable, sameName } from '../../os9/text.js';
import { colour } from '../colour.js';
import { defineCommand, jsonOption } from '../command.js';
import { entriesOf, reportBadModules, visitModules } from '../jobs/module-operands.js';
import { print, printJson } from '../output.js';

const wordsShown = 4;

function wordsOf(bytes: Uint8Array, { address, length }: ListedLine): string {
  const digits = Buffer.from(bytes.subarray(address, address + length)).toString('hex');
  return digits.toUpperCase();
}

function printLine({ address, bytes, label = '', text }: ListedLine & { bytes: string }): void {
  const words = bytes.match(/.{1,4}/g) ?? [];
  const shown = words.slice(0, wordsShown).join(' ') + (words.length > wordsShown ? '+' : '');
  print(
    `${colour.faint(`${hex(address, 5)} ${shown.padEnd(5 * wordsShown)}`)} ${label.padEnd(7)} ${text}`,
  );
}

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
    const listings: object[] = [];
    let anyBad = false;
    const show = (
      file: string,
      module: string | undefined,
      code: Uint8Array,
      listed: ListedLine[],
    ) => {
      const lines = listed.map((line) => ({ ...line, bytes: wordsOf(code, line) }));
      if (!json && listings.length > 0) print();
      listings.push(json ? { file, module, lines } : {});
      if (json) return;
      print(`* ${printable(module === undefined ? file : `${module} in ${file}`)}`);
      lines.forEach(printLine);
    };
    const status = visitModules(entriesOf(operands, []), {
      recursive: false,
      wanted: raw ? 'code' : `68K module with code${name === undefined ? '' : ` named ${name}`}`,
      visit(source) {
        const { place, bytes } = source;
        const before = listings.length;
        if (raw) show(place, undefined, bytes, listCode(bytes, cpu));
        const modules = (raw ? [] : scanModules(bytes, place)).filter(
          (module) =>
            module.generation.name === '68K' && sameName(module.name, name ?? module.name),
        );
        for (const module of modules) {
          const area = module.extent === 'whole' ? codeOfModule(module.bytes) : undefined;
          if (area) show(place, module.name, module.bytes, listCode(module.bytes, cpu, area));
        }
        reportBadModules(source, modules);
        anyBad ||= !modules.every(isGood);
        return listings.length - before;
      },
    });
    if (json) printJson(listings);
    return Math.max(status, anyBad ? 1 : 0);
  },
});
