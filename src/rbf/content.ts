/** Bytes that are fetched only when they are written, so that a big copy needs little memory. */
export interface Content {
  readonly size: number;
  /** Fills `target` from `offset` on; the range lies within `size`. */
  read(offset: number, target: Uint8Array): void;
}

export const noContent: Content = { size: 0, read() {} };

export function contentOf(bytes: Uint8Array): Content {
  return {
    size: bytes.length,
    read: (offset, target) => target.set(bytes.subarray(offset, offset + target.length)),
  };
}

/** Reads as if zeros followed the content. */
export function readPadded(content: Content, offset: number, target: Uint8Array): void {
  const present = Math.min(Math.max(content.size - offset, 0), target.length);
  if (present > 0) content.read(offset, target.subarray(0, present));
  target.fill(0, present);
}

export function readAll(content: Content): Uint8Array {
  const bytes = new Uint8Array(content.size);
  readPadded(content, 0, bytes);
  return bytes;
}

/** The most that one transfer moves. */
export const chunkSize = 1024 ** 2;
let chunkBuffer: Uint8Array | undefined;

/** Hands over the content piece by piece, in a buffer that is used again. */
export function forEachChunk(content: Content, take: (chunk: Uint8Array) => void): void {
  chunkBuffer ??= new Uint8Array(chunkSize);
  for (let offset = 0; offset < content.size; offset += chunkSize) {
    const chunk = chunkBuffer.subarray(0, content.size - offset);
    content.read(offset, chunk);
    take(chunk);
  }
}
