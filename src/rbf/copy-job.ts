import { FaultError, Os9Error } from '../os9/error.js';
import type { ProgressListener } from './commit.js';
import { contentOf, readAll, type Content } from './content.js';
import type { Metadata } from './descriptor.js';
import type { Source } from './source.js';

export interface CopyOptions extends Pick<Metadata, 'owner'> {
  recursive?: boolean;
  /** Replace files that exist. */
  force?: boolean;
  /** Convert the line ends of text files for the side that they go to. */
  text?: boolean;
  /** For files copied into an image, as `parseAttributes` reads them. */
  attributes?: string;
  onProgress?: ProgressListener;
}

export interface CopyReport {
  files: number;
  directories: number;
  bytes: number;
  /** What a recursive copy could not read, or only in part: one message each. */
  losses: string[];
}

/** Added to the name of a file of which only a part could be read. */
const partialSuffix = '.partial';

const damageCodes: unknown[] = ['E$Read', 'E$CRC', 'E$Sect', 'E$NES'];

/** What copying into an image and out of one have in common. */
export class CopyJob {
  readonly report: CopyReport = { files: 0, directories: 0, bytes: 0, losses: [] };

  constructor(
    readonly options: CopyOptions,
    /** The image files in use, which no copy may replace. */
    readonly images: string[] = [],
  ) {}

  /** Has `store` take the file. In a recursive copy, it gets the remains of a damaged one. */
  copyFile(source: Source, store: (content: Content, suffix: string) => void): void {
    try {
      const content = source.content();
      store(content, '');
      this.report.files++;
      this.report.bytes += content.size;
    } catch (error) {
      const isDamage = error instanceof Os9Error && damageCodes.includes(error.code);
      if (!isDamage || !source.salvage) throw error;
      const cause = error.message.includes(source.place)
        ? error.message
        : `${source.place}: ${error.message}`;
      if (!this.options.recursive) {
        throw new FaultError(`${cause}; copy -r saves what can be read`, error.code);
      }
      const remains = source.salvage();
      if (remains.saved > 0) store(remains, partialSuffix);
      const outcome = `${remains.saved} bytes saved in a ${partialSuffix} file`;
      this.report.losses.push(`${cause}; ${remains.saved > 0 ? outcome : 'nothing saved'}`);
    }
  }
}

let lastConverted: { of: Content; bytes: Uint8Array } | undefined;

/** `content` after `convert`. Only one file's result is kept, so it may be converted twice. */
export function converted(content: Content, convert: (bytes: Uint8Array) => Uint8Array): Content {
  const result = () => {
    if (lastConverted?.of !== content)
      lastConverted = { of: content, bytes: convert(readAll(content)) };
    return lastConverted.bytes;
  };
  return {
    size: result().length,
    read: (offset, target) => contentOf(result()).read(offset, target),
  };
}
