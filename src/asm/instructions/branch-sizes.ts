import type { FieldSize } from '../../module/object.js';
import { limits } from '../limits.js';

/**
 * The sizes of the branches that the assembler may choose, in the order met. Each starts short
 * and grows only after a pass in which all labels held still, so none grows without need.
 */
export class BranchSizes {
  private readonly sizes: FieldSize[] = [];
  private needed: FieldSize[] = [];
  private rounds = 0;

  startPass(): void {
    this.needed = [];
  }

  /** The size of the next branch in this pass, given the size that it seems to need. */
  next(needed: FieldSize): FieldSize {
    return this.sizes[this.needed.push(needed) - 1] ?? 1;
  }

  /** Whether any branch had to grow. */
  grow(): boolean {
    if (this.needed.every((size, index) => size <= (this.sizes[index] ?? 1))) return false;
    // A chain in which each branch pushes the next out of reach would take a round for each.
    const least = ++this.rounds < limits.branchRounds ? 1 : 2;
    this.needed.forEach((size, index) => {
      this.sizes[index] = Math.max(size, this.sizes[index] ?? 1, least) as FieldSize;
    });
    return true;
  }
}
