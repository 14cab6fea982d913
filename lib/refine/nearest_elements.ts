/** Finds the elements whose standard primitives are nearest to a point. */
import { counting } from "../geometry/mesh.ts";
import type { Vec3 } from "../geometry/vector.ts";
import type { Visibility } from "./visibility.ts";

/** A sphere ties with the caps round it. This share of the size for each rank gives the tie to the first everywhere. */
const TIE_BREAK = 1e-11;
/** The grid has so many cells along the shape: few enough that each serves many triangles. */
const CELLS = 24;

/** All the elements, by the least gap that they can have at a point of one cell. */
interface Ranking {
  order: Uint32Array;
  leasts: Float64Array;
}

export class NearestElements {
  private readonly rankings = new Map<number, Ranking>();

  /** `size` is the shape's. The searches are for points of it. */
  constructor(private readonly elements: readonly Visibility[], private readonly size: number) {}

  private rankingAt(p: Vec3): Ranking {
    const width = this.size / CELLS;
    const i = Math.round(p[0] / width), j = Math.round(p[1] / width), k = Math.round(p[2] / width);
    // The shape spans fewer than 32 cells, wherever it lies.
    return this.rankings.getOrInsertComputed((i & 31) << 10 | (j & 31) << 5 | k & 31, () => {
      const centre: Vec3 = [i * width, j * width, k * width];
      const leasts = Float64Array.from(this.elements, (element) => element.gap(centre) - width);
      return { order: counting(leasts.length).sort((e, f) => leasts[e] - leasts[f]), leasts };
    });
  }

  /** At most `count` of them, the nearest first. */
  to(p: Vec3, count: number): Visibility[] {
    const { order, leasts } = this.rankingAt(p), found: Visibility[] = [], gaps: number[] = [];
    for (let rank = 0; rank < order.length && !(leasts[order[rank]] > gaps[count - 1]); rank++) {
      const element = this.elements[order[rank]], gap = element.gap(p) + TIE_BREAK * this.size * order[rank];
      if (gap > gaps[count - 1]) continue;
      // An insertion sort, which drops the farthest once there are enough.
      let k = Math.min(found.length, count - 1);
      for (; k > 0 && gaps[k - 1] > gap; k--) {
        found[k] = found[k - 1];
        gaps[k] = gaps[k - 1];
      }
      found[k] = element;
      gaps[k] = gap;
    }
    return found;
  }
}
