// The jobs of os9gen. Each judges the boot first, and changes nothing if it is refused.
import { installBootTrack, readBootTrack } from '../../bootfile/boot-track.js';
import { type Bootfile, gatherBoot, padBoot, readFileOrBoot } from '../../bootfile/gather.js';
import { installBoot, linkBoot } from '../../bootfile/install.js';
import { judgeBoot, type Judgement } from '../../bootfile/judge.js';
import { wholeImageAt } from '../../bootfile/sources.js';
import { scanModules } from '../../module/scan.js';
import { Os9Error } from '../../os9/error.js';
import { parseSize } from '../../os9/numbers.js';
import { refuseClashes } from '../../project/outputs.js';
import { readLocation, writeLocation } from '../../rbf/located-files.js';
import { parseLocation, withVolume } from '../../rbf/location.js';
import type { Volume } from '../../rbf/volume.js';
import { type Invocation, jsonOption } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { entriesOf, listOption } from './module-operands.js';
import { note } from '../output.js';
import type { BootReport } from '../views/os9gen.js';

export const os9genOptions = {
  list: {
    ...listOption,
    describe: 'Take modules from a bootlist; from standard input if none is given',
  },
  output: { short: 'o', value: 'FILE', describe: 'Write a bootfile, and install nothing' },
  check: { describe: 'Only check boots, bootfiles or a bootlist' },
  link: { short: 'q', value: 'FILE', describe: 'Make a file that is in the image its boot' },
  remove: { short: 'r', describe: 'Clear the pointer to the boot, and keep the file' },
  extended: { short: 'e', describe: 'Allow the extended form without remark, also for the 6809' },
  classic: { describe: 'Fail where the extended form would be needed' },
  pad: { value: 'SIZE', describe: 'Fill up with $FF, as for a ROM' },
  track: { short: 't', value: 'FILE', describe: "Write a CoCo's boot track, from a file or image" },
  dragon: { describe: 'Put the boot track where a Dragon looks for it' },
  search: { value: 'FOLDER', repeat: true, describe: 'Look for modules here too' },
  strict: { describe: 'Treat warnings as errors' },
  force: { short: 'f', describe: 'Go on in spite of errors' },
  buffer: { short: 'b', value: 'SIZE', describe: 'Accepted, and of no effect' },
  json: jsonOption,
  ...imageOptions,
} as const;

export type Os9genOptions = Invocation<typeof os9genOptions>['options'];

/** Whole boots are checked one by one. Anything else is a dry run of the same line without --check. */
export function check(operands: string[], options: Os9genOptions): BootReport[] {
  const isWhole = (path: string) => scanModules(gatherBoot([{ entry: path }]).bytes).length > 1;
  const startsWithImage =
    operands.length > 0 && wholeImageAt(operands[0], openOptions(options)) !== undefined;
  const modules = operands.slice(startsWithImage ? 1 : 0);
  if (options.list.length === 0 && operands.length > 0 && modules.every(isWhole)) {
    return operands.map((target) => ({
      target,
      ...judgeForImage({ bytes: readFileOrBoot(target, openOptions(options)), parts: [] }, options),
    }));
  }
  const target = options.list.at(0) ?? operands[0];
  return [{ target, ...judgeForImage(gather(modules, options), options) }];
}

export function writeFile(target: string, modules: string[], options: Os9genOptions): BootReport {
  if (wholeImageAt(target) !== undefined) {
    throw new Os9Error(`${target}: is a disk image; to install a boot on it, name it without -o`);
  }
  refuseClashes([target], options.list);
  const boot = gather(modules, options);
  const judgement = judgeBoot(boot, options);
  if (!judgement.refused) writeLocation(target, boot.bytes, { onNote: note });
  return { target, ...judgement };
}

export function install(target: string, modules: string[], options: Os9genOptions): BootReport {
  const track = options.track === undefined ? undefined : readTrack(options.track);
  const isTrackOnly = track && modules.length + options.list.length === 0;
  const boot = isTrackOnly ? undefined : gather(modules, options);
  const judgement = boot && judgeForImage(boot, options);
  if (judgement?.refused) return { target, ...judgement };
  return change(target, options, (volume) => ({
    target,
    ...judgement,
    // First, so that the boot does not take the track's place.
    trackSector: track && installBootTrack(volume, track, options.dragon ? 'dragon' : 'coco'),
    installed: boot && installBoot(volume, boot.bytes, formOptions(options)),
  }));
}

export function link(target: string, file: string, options: Os9genOptions): BootReport {
  const path = file.startsWith(`${target},`) ? file.slice(target.length + 1) : file;
  return change(target, options, (volume) => {
    const judgement = judgeForImage({ bytes: volume.readFile(path), parts: [] }, options);
    const installed = judgement.refused ? undefined : linkBoot(volume, path, formOptions(options));
    return { target, ...judgement, installed };
  });
}

export function remove(target: string, options: Os9genOptions): BootReport {
  change(target, options, (volume) => volume.setBoot(undefined));
  return { target, removed: true };
}

/** What holds no module at all is the wrong file, and must not take the place of a boot. */
function judgeForImage(boot: Bootfile, options: Os9genOptions): Judgement {
  const judgement = judgeBoot(boot, options);
  return judgement.modules.length > 0 ? judgement : judgeBoot(boot, { ...options, strict: true });
}

function gather(modules: string[], options: Os9genOptions): Bootfile {
  const entries = entriesOf(modules, options.list);
  if (entries.length === 0) throw new Os9Error('no modules; name them, or a bootlist with -z=LIST');
  const { bytes, parts } = gatherBoot(entries, { folders: options.search });
  return { parts, bytes: options.pad ? padBoot(bytes, parseSize(options.pad, '--pad')) : bytes };
}

function change<Result>(
  target: string,
  options: Os9genOptions,
  work: (volume: Volume) => Result,
): Result {
  const { image = target, path } = parseLocation(target);
  if (image !== target && path !== '')
    throw new Os9Error(`${target}: name the image alone, as ${image}`);
  return withVolume(image, { ...openOptions(options), write: true }, (volume) =>
    volume.transaction(() => work(volume)),
  );
}

function formOptions({ extended, classic }: Os9genOptions) {
  return extended || classic ? { allowExtended: extended } : {};
}

function readTrack(location: string): Uint8Array {
  const image = wholeImageAt(location);
  const track =
    image === undefined ? readLocation(location) : withVolume(image, {}, readBootTrack)?.bytes;
  if (!track) throw new Os9Error(`${location}: has no boot track`);
  return track;
}
