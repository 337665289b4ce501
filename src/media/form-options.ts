export const containerNames = ['raw', 'jvc', 'vdk', 'imd'] as const;
export type ContainerName = (typeof containerNames)[number];

/** How the volume lies in the file. What is left out is found from the evidence. */
export interface FormOptions {
  container?: ContainerName;
  /** Bytes before LSN 0, after any header of the container. */
  offset?: number;
  /** Which volume of a dump that holds several, from 1. */
  volume?: number;
  /** Insists that the bytes are swapped in pairs. */
  swapped?: boolean;
  /** Insists that each 512-byte block holds only 256 bytes. */
  padded?: boolean;
  /** The sectors of a short track 0 that the dump fills up to a whole track; 0 for no filler. */
  track0?: number;
}
