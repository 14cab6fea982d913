/**
 * Cuts a closed manifold, exactly, wherever it crosses itself. Its vertices are integers in general position, so two
 * triangles meet in a segment or not at all, and no four meet in a point.
 */
import { listAt } from "../../base/lists.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { counted } from "../../base/words.ts";
import { type Mesh, nextHalfedge, triangleAt } from "../../geometry/mesh.ts";
import { side } from "../../geometry/predicates.ts";
import type { Bvh } from "../../geometry/queries/bvh.ts";
import { areaNormal, norm, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { edgeRings } from "../edges.ts";
import { forSuspectPairs } from "../self_intersections.ts";
import { ExactPoints } from "./exact_points.ts";
import { CutError, Facet } from "./facet.ts";

/** Keeps the memory of the fractions and pieces to a few hundred megabytes. */
const MOST_POINTS = 250_000;

/** Where triangles s < t cross. Seen from the front of s, what lies behind t is on its left; and the reverse from t. */
interface Segment {
  s: number;
  t: number;
  from: number;
  to: number;
  /** Where third triangles cross it. */
  between: number[];
}

export interface Arrangement extends Mesh {
  /** The triangle that each piece is a part of. */
  parents: number[];
  /** For each half-edge, how much higher the winding number is on its side than across: 0 except on cuts. */
  steps: number[];
  /** For each vertex that was added, three triangles that it lies on. */
  carriers: Vec3[];
}

class Cutter {
  readonly points: ExactPoints;
  readonly carriers: Vec3[] = [];
  /** By triangle. */
  readonly segments = new Map<number, Segment[]>();
  private readonly twins: Int32Array;
  private readonly piercings = new Map<number, number>();
  /** By the lower half-edge. */
  private readonly onEdge = new Map<number, number[]>();

  constructor(private readonly mesh: Mesh) {
    this.points = new ExactPoints(mesh);
    this.twins = edgeRings(mesh);
  }

  private carry(triangles: Vec3): void {
    if (this.carriers.push(triangles) <= MOST_POINTS) return;
    throw new CutError(`it crosses itself at more than ${counted(MOST_POINTS, "point")}`);
  }

  private piercing(h: number, t: number): number {
    const { triangles } = this.mesh, edge = Math.min(h, this.twins[h]), key = edge * (triangles.length / 3) + t;
    if (!this.piercings.has(key)) {
      this.carry([t, h / 3 | 0, this.twins[h] / 3 | 0]);
      this.piercings.set(key, this.points.addPiercing(triangles[h], triangles[nextHalfedge(h)], t));
      listAt(this.onEdge, edge).push(this.piercings.get(key)!);
    }
    return this.piercings.get(key)!;
  }

  /** Notes in `ends` where sides of s pass through t: at `entry` going in from its front, at the other coming out. */
  private pierce(s: number, t: number, shared: number, ends: number[], entry: number): boolean {
    const { positions, triangles } = this.mesh, corner = (h: number): Vec3 => pointAt(positions, triangles[h]);
    const a = corner(3 * t), b = corner(3 * t + 1), c = corner(3 * t + 2);
    const heights = [3 * s, 3 * s + 1, 3 * s + 2].map((h) => triangles[h] === shared ? 0 : side(a, b, c, corner(h)));
    let straddles = false;
    for (let k = 0; k < 3; k++) {
      if (heights[k] * heights[(k + 1) % 3] >= 0) continue;
      straddles = true;
      const p = corner(3 * s + k), q = corner(nextHalfedge(3 * s + k)), sense = side(p, q, a, b) > 0;
      if (side(p, q, b, c) > 0 !== sense || side(p, q, c, a) > 0 !== sense) continue;
      ends[heights[k] > 0 ? entry : 1 - entry] = this.piercing(3 * s + k, t);
    }
    return straddles;
  }

  /** Adds the segment in which triangles s < t cross, if they do. */
  cross(s: number, t: number): void {
    const { triangles } = this.mesh;
    let shared = -1;
    for (let h = 3 * s; h < 3 * s + 3; h++) {
      const v = triangles[h];
      if (v !== triangles[3 * t] && v !== triangles[3 * t + 1] && v !== triangles[3 * t + 2]) continue;
      if (shared >= 0) return;
      shared = v;
    }
    const ends = [shared, shared];
    if (this.pierce(s, t, shared, ends, 1)) this.pierce(t, s, shared, ends, 0);
    if (ends[0] === ends[1]) return;
    if (ends.includes(-1)) throw new CutError("two triangles touch without crossing");
    const segment = { s, t, from: ends[0], to: ends[1], between: [] };
    listAt(this.segments, s).push(segment);
    listAt(this.segments, t).push(segment);
  }

  /** Adds the points where s meets two later triangles at once. */
  meet(s: number): void {
    const { points, mesh: { positions, triangles } } = this, xyz = points.rounded;
    const [a, b, c] = triangleAt(triangles, s).map((v) => pointAt(positions, v)), normal = areaNormal(a, b, c);
    const dropped = normal.findIndex((x) => Math.abs(x) >= norm(normal) / 2);
    const i = (dropped + 1) % 3, j = (dropped + 2) % 3;
    const parts = (line: Segment, { from, to }: Segment): boolean =>
      points.turn(line.from, line.to, from, i, j) * points.turn(line.from, line.to, to, i, j) < 0;
    const low = ({ from, to }: Segment): number => Math.min(xyz[3 * from + i], xyz[3 * to + i]);
    const later = this.segments.get(s)!.filter((segment) => segment.s === s).sort((g, h) => low(g) - low(h));
    later.forEach((first, m) => {
      const high = Math.max(xyz[3 * first.from + i], xyz[3 * first.to + i]) + 2;
      for (let n = m + 1; n < later.length && low(later[n]) <= high; n++) {
        const second = later[n];
        if (first.from === second.to || first.to === second.from) continue;
        if (!parts(first, second) || !parts(second, first)) continue;
        const third = this.segments.get(first.t)!.find((other) => other.s === second.t || other.t === second.t);
        if (!third) throw new CutError("three triangles meet where two of them do not");
        this.carry([s, first.t, second.t]);
        const p = points.addMeeting(s, first.t, second.t);
        for (const { between } of [first, second, third]) between.push(p);
      }
    });
  }

  /** The pieces of a triangle, each with the steps across its sides. */
  *pieces(t: number): Generator<[corners: Vec3, steps: number[]]> {
    const { points, mesh: { triangles } } = this, corners = triangleAt(triangles, t);
    const facet = new Facet(points, corners), placed = new Set(corners);
    for (let h = 3 * t; h < 3 * t + 3; h++) {
      const to = triangles[nextHalfedge(h)];
      let from = triangles[h];
      for (const p of points.sortAlong(from, to, this.onEdge.get(Math.min(h, this.twins[h])) ?? [])) {
        facet.split(from, to, p);
        placed.add(p);
        from = p;
      }
    }
    const paths = this.segments.get(t)!.map(({ s, from, to, between }) => {
      const path = [from, ...between.length > 1 ? points.sortAlong(from, to, between) : between, to];
      return s === t ? path : path.reverse();
    });
    for (const p of new Set(paths.flat()).difference(placed)) facet.insert(p);
    const directed = new Set<number>(), count = points.rounded.length / 3;
    for (const path of paths) {
      for (let k = 1; k < path.length; k++) {
        facet.cut(path[k - 1], path[k]);
        directed.add(path[k - 1] * count + path[k]);
      }
    }
    const step = (p: number, q: number): number => +directed.has(p * count + q) - +directed.has(q * count + p);
    for (const [a, b, c] of facet.triangles()) yield [[a, b, c], [step(a, b), step(b, c), step(c, a)]];
  }
}

/** The mesh cut into pieces that do not cross, with its vertices first. */
export async function arrange(mesh: Mesh, bvh: Bvh, checkpoint: Checkpoint): Promise<Arrangement> {
  const cutter = new Cutter(mesh), { order } = bvh, count = order.length;
  forSuspectPairs(mesh, bvh, (i, j) => cutter.cross(Math.min(order[i], order[j]), Math.max(order[i], order[j])));
  for (const s of cutter.segments.keys()) {
    await checkpoint(0.3);
    cutter.meet(s);
  }
  const triangles: number[] = [], parents: number[] = [], steps: number[] = [];
  for (let t = 0; t < count; t++) {
    const isCut = cutter.segments.has(t);
    if (isCut) await checkpoint(0.3 + 0.7 * t / count);
    for (const [corners, across] of isCut ? cutter.pieces(t) : [[triangleAt(mesh.triangles, t), [0, 0, 0]]]) {
      triangles.push(...corners);
      steps.push(...across);
      parents.push(t);
    }
  }
  const positions = Float64Array.from(cutter.points.rounded);
  return { positions, triangles: Uint32Array.from(triangles), parents, steps, carriers: cutter.carriers };
}
