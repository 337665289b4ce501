import { ByteWriter } from '../os9/byte-writer.js';
import { roundUp } from '../os9/numbers.js';
import type { Address } from './globals.js';
import {
  codeOffset,
  dataBias,
  type ModuleKind,
  type ModuleParts,
  moduleShape,
  nameOffset,
  writeDataTables,
  writeModule,
} from './module-writer.js';
import type { Placement } from './placement.js';
import type { Image } from './relocate.js';

type HeaderFields = Omit<ModuleParts, keyof ModuleKind | 'code'>;

/** How a module differs from raw code. */
export interface OutputFormat {
  codeStart: number;
  /** Added to code addresses where code refers to them. */
  origin: number;
  /** Taken from the offsets of variables where code refers to them. */
  dataBias: number;
  holdsInitialData: boolean;
  /** The symbols that the linker itself defines, given the length of the output. */
  symbols(placement: Placement, length: number): Record<string, Address>;
  write(image: Image, header: HeaderFields): Uint8Array;
}

const inCode = (value: number): Address => ({ section: 'code', value });

function commonSymbols({ extents }: Placement, endOfText: number): Record<string, Address> {
  const end: Address = { section: 'data', value: extents.remoteStorage.end };
  const [btext, etext] = [inCode(0), inCode(endOfText)];
  const _jmptbl: Address = { section: 'data', value: extents.data.end };
  return { btext, _btext: btext, etext, _etext: etext, end, _enddata: end, _jmptbl };
}

export function moduleFormat(kind: ModuleKind): OutputFormat {
  const holdsInitialData = ['program', 'trap'].includes(moduleShape(kind));
  return {
    codeStart: codeOffset(kind),
    origin: 0,
    dataBias: holdsInitialData ? dataBias : 0,
    holdsInitialData,
    symbols(placement, length) {
      const { start, end } = placement.extents.code;
      const bname = inCode(nameOffset(kind, end - start));
      return { ...commonSymbols(placement, length), bname, _bname: bname };
    },
    write: (image, header) => writeModule({ ...kind, ...header, ...image }),
  };
}

const dataPage = 0x100;
/** The offset and the length that come before the initialised data. */
const dataHeadSize = 8;

/** Code for a ROM. Initialised data follows it in a module's form, for the code to set up. */
export function rawFormat(origin: number): OutputFormat {
  return {
    codeStart: 0,
    origin,
    dataBias: 0,
    holdsInitialData: true,
    symbols(placement) {
      const { code, data, remoteData, remoteStorage } = placement.extents;
      const edata = inCode(code.end + dataHeadSize + remoteData.end - data.start);
      const dsize = { value: roundUp(remoteStorage.end, dataPage) };
      return {
        ...commonSymbols(placement, code.end),
        _bidata: inCode(code.end),
        edata,
        _birefs: edata,
        dsize,
        _dsize: dsize,
        _codebias: { value: 0 },
        _databias: { value: 0 },
      };
    },
    write(image) {
      const writer = new ByteWriter();
      writer.bytes(image.code);
      writeDataTables(writer, image);
      return writer.toBytes();
    },
  };
}
