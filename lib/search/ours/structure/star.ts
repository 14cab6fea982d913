/** The elements round one vertex of a skeleton, with that vertex free to move. */
import type { Simplex } from "../../../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../../../geometry/queries/closest_point.ts";
import { addScaled, cross, dot, type Vec3 } from "../../../geometry/vector.ts";
import type { Guides } from "./guides.ts";

/** A guide pulls this much along its element as it does across, which keeps the step finite on a flat sheet. */
const DAMPING = 0.1;

const foot = newFoot();

export class Star {
  /** The corners of each element, the free vertex first. */
  private readonly corners: Float64Array[];
  private readonly centre = new Float64Array(3);

  /** `links` has the other corners of each element. */
  constructor(readonly links: readonly Simplex[], points: readonly Vec3[], private readonly guides: Guides) {
    this.corners = links.map((link) => {
      const corners = new Float64Array(3 + 3 * link.length);
      link.forEach((v, k) => corners.set(points[v], 3 + 3 * k));
      return corners;
    });
  }

  moveTo([x, y, z]: Vec3): void {
    this.centre.set([x, y, z]);
    for (const corners of this.corners) {
      corners[0] = x;
      corners[1] = y;
      corners[2] = z;
    }
  }

  /** The distance from a guide to one element. Leaves the closest point in `foot`. */
  distance(element: number, guide: number): number {
    const { positions, firstAnchor } = this.guides, corners = guide < firstAnchor ? this.corners[element] : this.centre;
    return closestOnSimplex(corners, positions[3 * guide], positions[3 * guide + 1], positions[3 * guide + 2], foot);
  }

  nearest(guide: number): number {
    let best = 0;
    for (let element = 0, least = Infinity; element < this.corners.length; element++) {
      const away = this.distance(element, guide);
      if (away >= least) continue;
      best = element;
      least = away;
    }
    return best;
  }

  /** Σ weight·distance², or any number above `most` once it is plain that it exceeds that. */
  misfit(list: readonly number[], most: number = Infinity): number {
    let sum = 0;
    for (let k = 0; k < list.length && sum <= most; k++) {
      let least = Infinity;
      for (let element = 0; element < this.corners.length; element++) {
        least = Math.min(least, this.distance(element, list[k]));
      }
      sum += this.guides.weights[list[k]] * least * least;
    }
    return sum;
  }

  /** One Gauss–Newton step on the misfit, from p. */
  improved(p: Vec3, list: readonly number[]): Vec3 {
    const { positions, weights } = this.guides,
      rows: Vec3[] = [[0, 0, 0], [0, 0, 0], [0, 0, 0]],
      pull: Vec3 = [0, 0, 0];
    this.moveTo(p);
    for (const guide of list) {
      const away = this.distance(this.nearest(guide), guide), share = 1 - foot[3] - foot[4];
      const stiffness = weights[guide] * share * share;
      for (let i = 0; i < 3; i++) {
        const offset = positions[3 * guide + i] - foot[i];
        pull[i] += weights[guide] * share * offset;
        rows[i][i] += (share === 1 ? 1 : DAMPING) * stiffness;
        for (let j = 0; j < 3 && away > 0 && share < 1; j++) {
          rows[i][j] += stiffness * offset * (positions[3 * guide + j] - foot[j]) / (away * away);
        }
      }
    }
    // Cramer's rule.
    const columns = [cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])];
    const determinant = dot(rows[0], columns[0]);
    return determinant > 0 ? columns.reduce((q, column, i) => addScaled(q, column, pull[i] / determinant), p) : p;
  }
}
