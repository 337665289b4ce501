import { noContent, type Content } from './content.js';
import type { Metadata } from './descriptor.js';
import type { Remains } from './salvage.js';

/** A file or directory to be copied. In a list of them, each comes after its parent. */
export interface Source {
  /** Empty for a root or a `.`, whose contents go straight into the target. */
  name: string;
  /** What messages call it. */
  place: string;
  parent?: Source;
  isDirectory: boolean;
  size: number;
  metadata: Metadata;
  content(): Content;
  /** For a file in an image: what can be read of it, if not all. */
  salvage?(): Remains;
}

export function directorySource(name: string, place: string, metadata: Metadata = {}): Source {
  return { name, place, isDirectory: true, size: 0, metadata, content: () => noContent };
}
