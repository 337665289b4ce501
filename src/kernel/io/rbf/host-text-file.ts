import { toHostText, toOs9Text } from '../../../rbf/text.js';
import type { FileData } from './file-system.js';

/** A larger file is left as it is, since it is converted in memory. */
const largestText = 64 << 20;

/** Compilers and assemblers read their sources by the block, so line I/O would not help them. */
export function isSourceName(name: string): boolean {
  return /\.[achd]$|^makefile$/i.test(name);
}

/** A host file that the guest sees with CR as its line end. What is not text is not changed. */
export class HostTextFile implements FileData {
  /** Until the first write, which puts it into the file. */
  private converted?: Uint8Array;
  private readonly endsAsHostText: boolean;
  private isChanged = false;

  constructor(
    private readonly file: FileData,
    /** Whether a file that had no host line ends gets them too, once the guest has written it. */
    always: boolean,
  ) {
    const stored = this.content();
    const converted = stored && toOs9Text(stored);
    if (stored && converted && Buffer.compare(stored, converted) !== 0) this.converted = converted;
    this.endsAsHostText = always || this.converted !== undefined;
  }

  get size(): number {
    return this.converted?.length ?? this.file.size;
  }

  read(position: number, count: number): Uint8Array {
    return this.converted?.subarray(position, position + count) ?? this.file.read(position, count);
  }

  write(position: number, bytes: Uint8Array): void {
    this.beginChange();
    this.file.write(position, bytes);
  }

  resize(size: number): void {
    this.beginChange();
    this.file.resize(size);
  }

  close(): void {
    try {
      const written = this.isChanged && this.endsAsHostText ? this.content() : undefined;
      if (written) this.replace(toHostText(written));
    } finally {
      this.file.close?.();
    }
  }

  private beginChange(): void {
    if (this.converted) this.replace(this.converted);
    this.converted = undefined;
    this.isChanged = true;
  }

  private content(): Uint8Array | undefined {
    return this.file.size > largestText ? undefined : this.file.read(0, this.file.size);
  }

  private replace(content: Uint8Array): void {
    this.file.write(0, content);
    this.file.resize(content.length);
  }
}
