import { mountImage } from '../../mount/mount.js';
import { printable } from '../../os9/text.js';
import { parseImageLocation } from '../../rbf/location.js';
import { isInBackground, startInBackground } from '../jobs/background.js';
import { defineCommand } from '../command.js';
import { imageOptions, openOptions } from '../options/image.js';
import { flush, print } from '../output.js';

const endingSignals = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

export default defineCommand({
  usage: 'IMAGE DIR',
  operands: [2, 2],
  options: {
    write: { describe: 'Allow changes to the image', short: 'w' },
    background: { describe: 'Return as soon as it is mounted' },
    ...imageOptions,
  },
  examples: [
    ['mount disk.img mnt', 'Browse the image in mnt until Ctrl-C'],
    ['mount --write --background disk.img mnt', 'Edit it there until fusermount -u mnt'],
  ],
  async run({ operands: [location, folder], options }) {
    if (options.background && !isInBackground()) return startInBackground();
    const { image } = parseImageLocation(location);
    const { write } = options;
    const mounting = mountImage(image, folder, { ...openOptions(options), write });
    const unmount = () =>
      void mounting.then(
        (mount) => mount.unmount(),
        () => {},
      );
    for (const signal of endingSignals) process.on(signal, unmount);
    const { closed } = await mounting;
    const end = `${options.background ? '' : 'Ctrl-C or '}fusermount -u ${folder} unmounts it`;
    print(
      printable(`${image} is mounted ${write ? 'read-write' : 'read-only'} at ${folder}; ${end}`),
    );
    flush();
    await closed;
    return 0;
  },
});
