import { Overlay } from '../../media/overlay.js';
import { parseInteger } from '../../os9/numbers.js';
import { printable } from '../../os9/text.js';
import { parseImageLocation, withVolume } from '../../rbf/location.js';
import { joinPath } from '../../rbf/names.js';
import { extractRecovered, recoverMatching } from '../../rbf/recover.js';
import { findDeleted, undeleteAll, type DeletedFile } from '../../rbf/undelete.js';
import { Volume } from '../../rbf/volume.js';
import { defineCommand, jsonOption } from '../command.js';
import { parseGiven } from '../options/given.js';
import { imageOptions, openOptions } from '../options/image.js';
import { note, print, printJson } from '../output.js';
import { fileJson, printTable } from '../views/files.js';

export default defineCommand({
  usage: 'IMAGE[,DIRECTORY] | IMAGE,PATH',
  operands: [1, 1],
  options: {
    all: { describe: 'Recover all below the directory, with _ for the lost letter', short: 'a' },
    as: { describe: 'Recover under another name', value: 'NAME' },
    sector: { describe: 'Choose among files of one name by the listed sector', value: 'N' },
    to: { describe: 'Save in a host folder, and leave the image as it is', value: 'FOLDER' },
    json: jsonOption,
    ...imageOptions,
  },
  examples: [
    ['undel disk.img', 'List the deleted files'],
    ['undel disk.img,SRC/main.c', 'Recover what is listed as SRC/?ain.c'],
    ['undel --all --to saved disk.img', 'Save all that can be, without writing to the image'],
  ],
  run({ operands: [location], options }) {
    const { image, path } = parseImageLocation(location);
    const { all, as: name, to } = options;
    const sector = parseGiven(options, 'sector', parseInteger);
    const open = openOptions(options);
    const onlyLists = !all && [name, sector, to].every((given) => given === undefined);
    const deleted = withVolume(image, open, (volume) =>
      onlyLists && volume.find(path)?.isDirectory ? findDeleted(volume, path) : undefined,
    );
    if (deleted) return printDeleted(deleted, options.json);
    const paths = withVolume(image, { ...open, write: to === undefined }, (original) => {
      const volume =
        to === undefined ? original : new Volume(new Overlay(original.device), { unchecked: true });
      const recovered = all
        ? undeleteAll(volume, path)
        : recoverMatching(volume, path, { name, sector });
      if (to !== undefined) extractRecovered(volume, recovered, to);
      return recovered;
    });
    if (options.json) printJson({ recovered: paths });
    else for (const recovered of paths) print(`recovered ${printable(recovered)}`);
    if (paths.length === 0) note('Nothing can be recovered.');
    return 0;
  },
});

function printDeleted(deleted: DeletedFile[], asJson: boolean): number {
  const files = deleted.map((file) => ({ ...file, path: joinPath(file.directory, file.name) }));
  if (asJson) {
    printJson(
      files.map(({ status, path, sector }) => ({
        ...(status ? fileJson(status, path) : { path, sector }),
        recoverable: status !== undefined,
      })),
    );
  } else if (files.length === 0) note('No deleted files.');
  else
    printTable(
      files.map(({ status, sector, path }) =>
        status ? [status, path] : [{ sector }, `${path} (overwritten)`],
      ),
    );
  return 0;
}
