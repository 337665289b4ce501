import { dragonKernelSectors } from './geometry.js';

/** The shape of a floppy. */
export interface Preset {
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
  // Microware's universal format
  universal: {
    ...eightyTracks,
    cylinders: 79,
    sectorsPerTrack: 16,
    sectorSize: 256,
    firstTrack: 1,
    firstSector: 1,
  },
  // Atari ST
  atari: { ...eightyTracks, sectorsPerTrack: 16, sectorSize: 256 },
  // MM/1, high density
  mm1: { ...eightyTracks, sectorsPerTrack: 33, sectorSize: 256 },
  // PC-style, double density
  pc720: {
    ...eightyTracks,
    sectorsPerTrack: 9,
    sectorSize: 512,
    firstSector: 1,
  },
  // PC-style, high density
  pc1440: {
    ...eightyTracks,
    sectorsPerTrack: 18,
    sectorSize: 512,
    firstSector: 1,
  },
  coco: { ...colorComputer, cylinders: 35, sides: 1 },
  coco40: { ...colorComputer, cylinders: 40, sides: 2 },
  coco80: { ...colorComputer, ...eightyTracks },
  dragon: {
    ...colorComputer,
    cylinders: 40,
    sides: 1,
    reserved: dragonKernelSectors,
  },
} satisfies Record<string, Preset>;

export type PresetName = keyof typeof presets;
export const presetNames = Object.keys(presets) as PresetName[];
