/**
 * Keeps one radius for each direction as primitives bend. A triangle abc faces away from its element when the
 * tetrahedron that it makes with each corner's foot f has a positive volume, V = det(a − f, b − f, c − f). Where a pose
 * has taken most of that away, the corners step along ∇V, one triangle after another, as in position-based dynamics.
 * Primitives that share a vertex share its steps, so no crack opens.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { counting } from "../../geometry/mesh.ts";
import { closestOnSimplex, newFoot } from "../../geometry/queries/closest_point.ts";
import { length3 } from "../../geometry/vector.ts";
import type { Element } from "../../primitives/element.ts";

/**
 * A triangle with less than `LEAST` of its volume at rest is given `AIM` of it. The margin lets it outlast its
 * neighbours' steps, and a wider one would move more of the surface.
 */
const LEAST = 0.15, AIM = 0.3;
/** A step turns a corner about the foot by at most this many radians, within which ∇V holds. */
const LONGEST_STEP = 0.05;
/** A few slivers may trade places for ever, so the work is bounded: in sweeps, and in visits for each triangle. */
const MOST_SWEEPS = 2000, MOST_VISITS = 50;
const VISITS_BETWEEN_CHECKPOINTS = 2 ** 14;

/** The corners less the foot, and ∇V at each corner. */
const arms = new Float64Array(9), slopes = new Float64Array(9), foot = newFoot();

export class Unfolder {
  /** The triangles of all primitives, and the primitive of each. */
  private readonly corners: Uint32Array;
  private readonly owners: Uint32Array;
  /** The triangles round each point. */
  private readonly stars: number[][];
  /** Each triangle's least V at rest. */
  private readonly atRest: Float64Array;

  /** `triangles` has those of each element's primitive, on the points `rest`. Points step in proportion to `mobility`. */
  constructor(
    rest: Float64Array,
    triangles: readonly Uint32Array[],
    elements: readonly Element[],
    private readonly mobility: Float64Array,
  ) {
    this.corners = Uint32Array.from(triangles.flatMap((own) => Array.from(own)));
    this.owners = Uint32Array.from(triangles.flatMap((own, i) => Array(own.length / 3).fill(i)));
    this.stars = Array.from(mobility, () => []);
    this.corners.forEach((v, h) => this.stars[v].push(h / 3 | 0));
    this.atRest = Float64Array.from(
      this.owners,
      (owner, t) => Math.min(...[0, 1, 2].map((k) => this.volume(rest, t, k, elements[owner]))),
    );
  }

  /** V from the foot of the triangle's corner k. It fills `arms` and `slopes`. */
  private volume(places: Float64Array, t: number, k: number, element: Element): number {
    const own = 3 * this.corners[3 * t + k];
    closestOnSimplex(element.corners, places[own], places[own + 1], places[own + 2], foot);
    for (let a = 0; a < 9; a += 3) {
      const v = 3 * this.corners[3 * t + a / 3];
      for (let i = 0; i < 3; i++) arms[a + i] = places[v + i] - foot[i];
    }
    for (let a = 0; a < 9; a += 3) {
      const b = (a + 3) % 9, c = (a + 6) % 9;
      slopes[a] = arms[b + 1] * arms[c + 2] - arms[b + 2] * arms[c + 1];
      slopes[a + 1] = arms[b + 2] * arms[c] - arms[b] * arms[c + 2];
      slopes[a + 2] = arms[b] * arms[c + 1] - arms[b + 1] * arms[c];
    }
    return arms[0] * slopes[0] + arms[1] * slopes[1] + arms[2] * slopes[2];
  }

  /** Moves the corners of the triangle whose `volume` was taken last. */
  private widen(places: Float64Array, t: number, volume: number): void {
    const { corners, mobility } = this;
    let gain = 0, fastestTurn = 0;
    for (let a = 0; a < 9; a += 3) {
      const radius = length3(arms[a], arms[a + 1], arms[a + 2]), ease = mobility[corners[3 * t + a / 3]];
      // A negative V also rises as the triangle falls on to the foot, which would unfold nothing.
      for (let i = a; i < a + 3; i++) slopes[i] -= arms[i] * Math.min(volume, 0) / radius ** 2;
      const slope = length3(slopes[a], slopes[a + 1], slopes[a + 2]);
      gain += ease * slope ** 2;
      fastestTurn = Math.max(fastestTurn, ease * slope / radius);
    }
    const step = Math.min((AIM * this.atRest[t] - volume) / gain, LONGEST_STEP / fastestTurn);
    if (!Number.isFinite(step)) return;
    for (let a = 0; a < 9; a += 3) {
      const v = corners[3 * t + a / 3];
      for (let i = 0; i < 3; i++) places[3 * v + i] += step * mobility[v] * slopes[a + i];
    }
  }

  /** Widens a triangle if it needs it. Returns the least share that it had of its volume at rest. */
  private visit(places: Float64Array, t: number, element: Element): number {
    const feet = element.radii.length === 1 ? 1 : 3;
    let least = Infinity;
    for (let k = 0; k < feet; k++) {
      const volume = this.volume(places, t, k, element);
      if (volume < LEAST * this.atRest[t]) this.widen(places, t, volume);
      least = Math.min(least, volume / this.atRest[t]);
    }
    return least;
  }

  /**
   * Moves `places` until no triangle faces its element. The folds must be shallow: a deep one may open the wrong way, and
   * leave a primitive wound twice round its element.
   */
  async unfold(places: Float64Array, elements: readonly Element[], checkpoint: Checkpoint): Promise<void> {
    const { corners, owners, stars, atRest } = this, mostVisits = MOST_VISITS * owners.length;
    const isWaiting = new Uint8Array(owners.length).fill(1);
    let waiting: Iterable<number> = counting(owners.length), visits = 0, isFolded = true;
    for (let sweep = 0; isFolded && sweep < MOST_SWEEPS && visits < mostVisits; sweep++) {
      const next: number[] = [];
      isFolded = false;
      for (const t of waiting) {
        if (visits++ % VISITS_BETWEEN_CHECKPOINTS === 0) await checkpoint(Math.min(1, visits / mostVisits));
        isWaiting[t] = 0;
        // One that was folded at rest has no volume to get back.
        const share = atRest[t] > 0 ? this.visit(places, t, elements[owners[t]]) : 1;
        if (share >= LEAST) continue;
        isFolded ||= share <= 0;
        for (let h = 3 * t; h < 3 * t + 3; h++) {
          for (const other of stars[corners[h]]) {
            if (!isWaiting[other]) next.push(other);
            isWaiting[other] = 1;
          }
        }
      }
      waiting = next;
    }
  }
}
