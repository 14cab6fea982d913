/** The elements' sights, with quick searches for those nearest a point. */
import { counting } from "../geometry/mesh.ts";
import { distance, type Vec3 } from "../geometry/vector.ts";
import { centroidOf, cornersOf } from "../primitives/element.ts";
import type { Sight } from "./sight.ts";

/** A sphere ties with the caps round it. This share of each element's rank settles it the same way everywhere. */
const TIE_BREAK = 1e-7;
/** The grid has so many cells along the shape: few enough that each serves many triangles. */
const CELLS = 20;

/** Far above the rounding of a distance, as a share of it. */
const ROUNDING = 1e-9;

/** How far an element is from a point, and the greatest length that one unit of that can be. */
interface Gauge {
  exact: (sight: Sight, p: Vec3) => number;
  unit: (sight: Sight) => number;
}

const IN_LENGTH: Gauge = { exact: (sight, p) => sight.distance(p), unit: () => 1 };
const IN_RADII: Gauge = { exact: (sight, p) => sight.stretch(p), unit: ({ element }) => Math.max(...element.radii) };

/** All the elements, by the least that they can be from a point of one cell. */
interface Ranking {
  elements: Uint32Array;
  leasts: Float64Array;
}

class Index {
  private readonly rankings = new Map<number, Ranking>();
  /** How far the elements are that a search has found, in ascending order. */
  private readonly aways: number[] = [];
  /** For each element x, y, z and the radius of a ball round it, which is quicker to ask, and its gauge's unit. */
  private readonly balls: number[] = [];
  private readonly units: number[] = [];

  constructor(private readonly list: readonly Sight[], private readonly gauge: Gauge, private readonly width: number) {}

  add(sight: Sight): void {
    const centre = centroidOf(sight.element);
    this.balls.push(...centre, Math.max(...cornersOf(sight.element).map((p) => distance(p, centre))));
    this.units.push(this.gauge.unit(sight));
  }

  private isSurelyBeyond(e: number, p: Vec3, limit: number): boolean {
    const { balls } = this, reach = (limit * this.units[e] + balls[4 * e + 3]) * (1 + ROUNDING);
    const x = p[0] - balls[4 * e], y = p[1] - balls[4 * e + 1], z = p[2] - balls[4 * e + 2];
    return x * x + y * y + z * z > reach * reach;
  }

  private rankingAt(p: Vec3): Ranking {
    const { list, units, width } = this;
    const i = Math.round(p[0] / width), j = Math.round(p[1] / width), k = Math.round(p[2] / width);
    // The shape spans fewer than 32 cells, wherever it lies.
    const key = (i & 31) << 10 | (j & 31) << 5 | k & 31;
    const known = this.rankings.get(key);
    if (known?.elements.length === list.length) return known;
    const centre: Vec3 = [i * width, j * width, k * width], halfDiagonal = 0.87 * width;
    const leasts = new Float64Array(list.length);
    for (let e = 0; e < list.length; e++) {
      leasts[e] = known?.leasts[e] ?? (list[e].distance(centre) - halfDiagonal) / units[e];
    }
    const ranking = { elements: counting(list.length).sort((e, f) => leasts[e] - leasts[f]), leasts };
    this.rankings.set(key, ranking);
    return ranking;
  }

  search(p: Vec3, limit: number, count: number): number[] {
    const { list, gauge, aways } = this;
    const { elements, leasts } = this.rankingAt(p);
    const found: number[] = [];
    for (let rank = 0; rank < elements.length && leasts[elements[rank]] <= limit; rank++) {
      const e = elements[rank];
      if (this.isSurelyBeyond(e, p, limit)) continue;
      const away = gauge.exact(list[e], p) * (1 + TIE_BREAK * e);
      if (away > limit) continue;
      // An insertion sort, which drops the farthest once there are enough.
      if (found.length < count) found.push(e);
      let k = found.length - 1;
      for (; k > 0 && aways[k - 1] > away; k--) {
        found[k] = found[k - 1];
        aways[k] = aways[k - 1];
      }
      found[k] = e;
      aways[k] = away;
      if (found.length === count) limit = aways[count - 1];
    }
    return found;
  }
}

export class Sights {
  readonly list: Sight[] = [];
  private readonly byRadii: Index;
  private readonly byLength: Index;

  /** `size` is the shape's. The searches are for points of it. */
  constructor(size: number) {
    this.byRadii = new Index(this.list, IN_RADII, size / CELLS);
    this.byLength = new Index(this.list, IN_LENGTH, size / CELLS);
  }

  /** Returns its number. */
  add(sight: Sight): number {
    this.byRadii.add(sight);
    this.byLength.add(sight);
    return this.list.push(sight) - 1;
  }

  /** At most `count` elements within some standard radii of a point, the nearest first. */
  nearest(p: Vec3, limit: number, count: number = Infinity): number[] {
    return this.byRadii.search(p, limit, count);
  }

  /** The same in plain distance, with no limit. */
  closest(p: Vec3, count: number): number[] {
    return this.byLength.search(p, Infinity, count);
  }
}
