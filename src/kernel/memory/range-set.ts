export interface Range {
  start: number;
  /** The first address past it. */
  end: number;
}

export const sizeOf = ({ start, end }: Range): number => end - start;

/** A set of addresses, kept as sorted ranges that neither overlap nor touch. */
export class RangeSet {
  readonly ranges: Range[] = [];
  size = 0;

  /** The caller makes sure that none of it is in the set. */
  add(start: number, end: number): void {
    if (start === end) return;
    const index = this.firstEndingAfter(start);
    const [before, after] = [this.ranges[index - 1], this.ranges.at(index)];
    this.size += end - start;
    if (index > 0 && before.end === start) {
      before.end = after?.start === end ? this.ranges.splice(index, 1)[0].end : end;
    } else if (after?.start === end) after.start = start;
    else this.ranges.splice(index, 0, { start, end });
  }

  /** False, and no change, unless all of it is in the set. */
  remove(start: number, end: number): boolean {
    const index = this.firstEndingAfter(start);
    const range = this.ranges.at(index);
    if (!range || range.start > start || range.end < end) return false;
    const rest = [
      { start: range.start, end: start },
      { start: end, end: range.end },
    ];
    if (start < end) this.ranges.splice(index, 1, ...rest.filter((part) => sizeOf(part) > 0));
    this.size -= end - start;
    return true;
  }

  overlaps(start: number, end: number): boolean {
    return (this.ranges.at(this.firstEndingAfter(start))?.start ?? end) < end;
  }

  private firstEndingAfter(address: number): number {
    let [low, high] = [0, this.ranges.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ranges[middle].end > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
