/** The elements round one vertex of a skeleton, with that vertex free to move. */
import type { Simplex } from "../../../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../../../geometry/queries/closest_point.ts";
import { addScaled, cross, dot, type Vec3 } from "../../../geometry/vector.ts";
import type { Guides } from "./guides.ts";

/** A guide pulls this much along its element as it does across, which keeps the step finite on a flat sheet. */
const DAMPING = 0.1;

/** An element's frame is its sides u and v from the free vertex, then u·u, u·v and v·v. An edge has v = u. */
const FRAME = 9;
/** Sides whose angle has a squared sine below this span no face. */
const PARALLEL = 1e-9;

/** |p − su|² − |p|² at its least for s from 0 to 1, from p·u and u·u. */
const toSegment = (pu: number, uu: number): number => pu <= 0 ? 0 : pu >= uu ? uu - 2 * pu : -pu * pu / uu;

const foot = newFoot();

export class Star {
  /** The corners of each element, the free vertex first. */
  private readonly corners: Float64Array[];
  private readonly centre = new Float64Array(3);
  private readonly frames: Float64Array;
  private nearest = 0;

  /** `links` has the other corners of each element. */
  constructor(readonly links: readonly Simplex[], points: readonly Vec3[], private readonly guides: Guides) {
    this.frames = new Float64Array(FRAME * links.length);
    this.corners = links.map((link) => {
      const corners = new Float64Array(3 + 3 * link.length);
      link.forEach((v, k) => corners.set(points[v], 3 + 3 * k));
      return corners;
    });
  }

  private moveTo(p: Vec3): void {
    const { centre, corners, frames } = this;
    for (let k = 0; k < 3; k++) centre[k] = p[k];
    for (let element = 0; element < corners.length; element++) {
      const xyz = corners[element], at = FRAME * element;
      for (let k = 0; k < 3; k++) {
        xyz[k] = p[k];
        frames[at + k] = xyz.length > 3 ? xyz[3 + k] - p[k] : 0;
        frames[at + 3 + k] = xyz.length > 6 ? xyz[6 + k] - p[k] : frames[at + k];
      }
      const ux = frames[at], uy = frames[at + 1], uz = frames[at + 2];
      const vx = frames[at + 3], vy = frames[at + 4], vz = frames[at + 5];
      frames[at + 6] = ux * ux + uy * uy + uz * uz;
      frames[at + 7] = ux * vx + uy * vy + uz * vz;
      frames[at + 8] = vx * vx + vy * vy + vz * vz;
    }
  }

  /** The distance from a guide to one element. Leaves the closest point in `foot`. */
  private distance(element: number, guide: number): number {
    const { positions, firstAnchor } = this.guides;
    const corners = guide < firstAnchor ? this.corners[element] : this.centre;
    return closestOnSimplex(corners, positions[3 * guide], positions[3 * guide + 1], positions[3 * guide + 2], foot);
  }

  /**
   * The squared distance from a guide to the nearest element, which it leaves in `nearest`. This is the search's hot
   * loop. It is `closestOnTriangle` with what the elements share taken out, and with no point to place.
   */
  private squaredDistance(guide: number): number {
    const { frames, centre, guides: { positions, firstAnchor } } = this;
    const x = positions[3 * guide] - centre[0];
    const y = positions[3 * guide + 1] - centre[1];
    const z = positions[3 * guide + 2] - centre[2];
    // Each is less the squared distance to the free vertex.
    let least = 0;
    this.nearest = 0;
    for (let at = 0; at < frames.length && guide < firstAnchor; at += FRAME) {
      const pu = x * frames[at] + y * frames[at + 1] + z * frames[at + 2];
      const pv = x * frames[at + 3] + y * frames[at + 4] + z * frames[at + 5];
      if (pu <= 0 && pv <= 0) continue;
      const uu = frames[at + 6], uv = frames[at + 7], vv = frames[at + 8];
      const gram = uu * vv - uv * uv;
      // The foot in the plane is (s·u + t·v) / gram.
      const s = vv * pu - uv * pv, t = uu * pv - uv * pu;
      let squared: number;
      if (s > 0 && t > 0 && s + t < gram && gram > PARALLEL * uu * vv) squared = -(s * pu + t * pv) / gram;
      else {
        const across = uu - 2 * pu + toSegment(pv - pu - uv + uu, uu + vv - 2 * uv);
        squared = Math.min(toSegment(pu, uu), toSegment(pv, vv), across);
      }
      if (squared >= least) continue;
      least = squared;
      this.nearest = at / FRAME;
    }
    return Math.max(0, least + x * x + y * y + z * z);
  }

  /** Σ weight·distance² with the vertex at p, or any number above `most` once it is plain that it exceeds that. */
  misfitAt(p: Vec3, list: readonly number[], most: number = Infinity): number {
    const { weights } = this.guides;
    this.moveTo(p);
    let sum = 0;
    for (let k = 0; k < list.length && sum <= most; k++) sum += weights[list[k]] * this.squaredDistance(list[k]);
    return sum;
  }

  /** One Gauss–Newton step on the misfit, from p. */
  improved(p: Vec3, list: readonly number[]): Vec3 {
    const { positions, weights } = this.guides;
    // The normal equations: rows · step = pull.
    const rows: Vec3[] = [[0, 0, 0], [0, 0, 0], [0, 0, 0]];
    const pull: Vec3 = [0, 0, 0];
    this.moveTo(p);
    for (const guide of list) {
      this.squaredDistance(guide);
      const away = this.distance(this.nearest, guide);
      // The free vertex's barycentric weight in the foot.
      const share = 1 - foot[3] - foot[4];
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
