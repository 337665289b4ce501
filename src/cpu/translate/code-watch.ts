import { granuleShift } from '../core/layout.js';
import type { Memory } from '../memory.js';

/** The bytes from `address` up to `next`. */
export interface Span {
  address: number;
  next: number;
}

const pageShift = 10;
/** One look at `Memory.watched` must do for a granule's length of writes from there. */
const reach = (1 << granuleShift) + 2;

const firstWatched = (span: Span) => Math.max(span.address - reach, 0);

function pagesOf(spans: Span[]): Set<number> {
  const pages = new Set<number>();
  for (const span of spans) {
    const last = (span.next - 1) >> pageShift;
    for (let page = firstWatched(span) >> pageShift; page <= last; page++) pages.add(page);
  }
  return pages;
}

/** Keeps `Memory.watched` marked for translated code, and reports code that is written over. */
export class CodeWatch<Watched extends { spans: Span[] }> {
  private readonly pages = new Map<number, Watched[]>();

  constructor(
    private readonly memory: Memory,
    private readonly onChange: (code: Watched) => void,
  ) {
    memory.onWatchedWrite = (start, end) => this.written(start, end);
  }

  add(code: Watched): void {
    for (const page of pagesOf(code.spans)) this.pages.set(page, [...this.onPage(page), code]);
    this.mark(code, 1);
  }

  clear(): void {
    this.pages.clear();
    this.memory.watched.fill(0);
  }

  private onPage(page: number): Watched[] {
    return this.pages.get(page) ?? [];
  }

  private mark({ spans }: Watched, value: number): void {
    for (const span of spans) {
      const last = (span.next - 1) >> granuleShift;
      this.memory.watched.fill(value, firstWatched(span) >> granuleShift, last + 1);
    }
  }

  private written(start: number, end: number): void {
    const overlaps = ({ address, next }: Span) => address < end && next > start;
    for (let page = start >> pageShift; page <= (end - 1) >> pageShift; page++) {
      for (const code of this.onPage(page)) {
        if (!code.spans.some(overlaps)) continue;
        this.remove(code);
        this.onChange(code);
      }
    }
  }

  remove(code: Watched): void {
    this.mark(code, 0);
    for (const page of pagesOf(code.spans)) {
      const others = this.onPage(page).filter((other) => other !== code);
      this.pages.set(page, others);
      for (const other of others) this.mark(other, 1);
    }
  }
}
