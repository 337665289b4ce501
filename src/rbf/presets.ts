import { dragonKernelSectors } from './geometry.js';

/** The shape of a floppy. */
export interface Preset {
  describe: string;
  /** The cylinders that the volume uses. */
  cylinders: number;
  sides: number;
  sectorsPerTrack: number;
  sectorSize: number;
  /** Whether it has 96 or 135 tracks to the inch, and not 48. */
  doubleTrack: boolean;
  /** Cylinders that lie unused before LSN 0, and are not in the image. */
  firstTrack?: number;
  /** The number of a track's first sector. */
  firstSector?: number;
  /** Sectors kept free between the bitmap and the root. */
  reserved?: number;
  is6809?: true;
}

const eightyTracks = { cylinders: 80, sides: 2, doubleTrack: true };
const colorComputer = {
  sectorsPerTrack: 18,
  sectorSize: 256,
  doubleTrack: false,
  is6809: true,
} as const;

export const presets = {
  universal: {
    describe: "Microware's universal format",
    ...eightyTracks,
    cylinders: 79,
    sectorsPerTrack: 16,
    sectorSize: 256,
    firstTrack: 1,
    firstSector: 1,
  },
  atari: { describe: 'Atari ST', ...eightyTracks, sectorsPerTrack: 16, sectorSize: 256 },
  mm1: { describe: 'MM/1, high density', ...eightyTracks, sectorsPerTrack: 33, sectorSize: 256 },
  pc720: {
    describe: 'PC-style, double density',
    ...eightyTracks,
    sectorsPerTrack: 9,
    sectorSize: 512,
    firstSector: 1,
  },
  pc1440: {
    describe: 'PC-style, high density',
    ...eightyTracks,
    sectorsPerTrack: 18,
    sectorSize: 512,
    firstSector: 1,
  },
  coco: { describe: 'CoCo, 35 tracks, one side', ...colorComputer, cylinders: 35, sides: 1 },
  coco40: { describe: 'CoCo, 40 tracks, two sides', ...colorComputer, cylinders: 40, sides: 2 },
  coco80: { describe: 'CoCo, 80 tracks, two sides', ...colorComputer, ...eightyTracks },
  dragon: {
    describe: 'Dragon, 40 tracks, one side',
    ...colorComputer,
    cylinders: 40,
    sides: 1,
    reserved: dragonKernelSectors,
  },
} satisfies Record<string, Preset>;

export type PresetName = keyof typeof presets;
export const presetNames = Object.keys(presets) as PresetName[];
