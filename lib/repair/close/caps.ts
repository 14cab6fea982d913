/** Surfaces that span the rims of holes: a cap on one rim, or a band between two. */
import { LIMITS } from "../../base/limits.ts";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { nextHalfedge } from "../../geometry/mesh.ts";
import { ringNormal, triangulatePolygon } from "../../geometry/polygons.ts";
import { areaNormal, distance, dot, norm, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";

/** The search for the best cap is cubic in the rim's length, and that for the best band quadratic. */
const LONGEST_SEARCHED = 200, MOST_BAND_PAIRS = 4e6;
/** A rim of over SHORT edges is split at a chord whose length is under NARROW of the distance along the rim. */
const SHORT = 30, NARROW = 0.2;
/** A rim is flat within this share of its width. */
const FLAT = 0.01;
/** The cost of a right-angled crease, in squares of its length. */
const CREASE = 0.1;

export interface Rim {
  /** Wound as the cap must be. */
  vertices: number[];
  /** The unit normal of the triangle beyond each side, side i running from vertex i to the next. */
  normals: Vec3[];
}

function isFlat(points: Vec3[]): boolean {
  const normal = ringNormal(points), direction = unit(normal), width = Math.sqrt(norm(normal));
  return points.every((p) => Math.abs(dot(sub(p, points[0]), direction)) < FLAT * width);
}

/** Least area and creasing, by dynamic programming over the rim's spans (after Liepa 2003). */
function smoothestCap({ vertices, normals }: Rim, points: Vec3[], edges: Set<number>): number[] | undefined {
  const n = points.length, costs = new Float64Array(n * n).fill(Infinity), apexes = new Int32Array(n * n);
  /** The normal of the triangle under the chord of each span. */
  const under = new Array<Vec3>(n * n);
  for (let i = 0; i + 1 < n; i++) {
    costs[i * n + i + 1] = 0;
    under[i * n + i + 1] = normals[i];
  }
  const crease = (i: number, j: number, normal: Vec3, other: Vec3): number =>
    CREASE * (distance(points[i], points[j]) * (1 - dot(normal, other))) ** 2;
  for (let span = 2; span < n; span++) {
    for (let i = 0, j = span; j < n; i++, j++) {
      if (span < n - 1 && edges.has(edgeKey(vertices[i], vertices[j]))) continue;
      for (let k = i + 1; k < j; k++) {
        let cost = costs[i * n + k] + costs[k * n + j];
        if (cost >= costs[i * n + j]) continue;
        const product = areaNormal(points[i], points[k], points[j]), normal = unit(product);
        cost += norm(product) / 2 + crease(i, k, normal, under[i * n + k]) + crease(k, j, normal, under[k * n + j]);
        if (span === n - 1) cost += crease(i, j, normal, normals[j]);
        if (cost >= costs[i * n + j]) continue;
        costs[i * n + j] = cost;
        apexes[i * n + j] = k;
        under[i * n + j] = normal;
      }
    }
  }
  if (costs[n - 1] === Infinity) return undefined;
  const cap: number[] = [], spans = [[0, n - 1]];
  for (const [i, j] of spans) {
    if (j - i < 2) continue;
    const k = apexes[i * n + j];
    cap.push(vertices[i], vertices[k], vertices[j]);
    spans.push([i, k], [k, j]);
  }
  return cap;
}

/** The chord with the least ratio of length to distance along the rim, if that is under NARROW. */
function narrowest({ vertices }: Rim, points: Vec3[], edges: Set<number>): [number, number] | undefined {
  const n = points.length, along = [0], stride = Math.ceil(n / LONGEST_SEARCHED);
  points.forEach((p, i) => along.push(along[i] + distance(p, points[(i + 1) % n])));
  let least = NARROW, chord: [number, number] | undefined;
  for (let i = 0; i < n; i += stride) {
    for (let j = i + 2; j < n - +(i === 0); j++) {
      const way = along[j] - along[i], ratio = distance(points[i], points[j]) / Math.min(way, along[n] - way);
      if (ratio < least && !edges.has(edgeKey(vertices[i], vertices[j]))) [least, chord] = [ratio, [i, j]];
    }
  }
  return chord;
}

/** Triangles on the rim's own vertices. Undefined if they would double one of `edges`. */
export function capOn(positions: Float64Array, rim: Rim, edges: Set<number>): number[] | undefined {
  const { vertices, normals } = rim, points = vertices.map((v) => pointAt(positions, v)), n = points.length;
  const flat = isFlat(points), chord = flat || n <= SHORT ? undefined : narrowest(rim, points, edges);
  if (chord) {
    // A long tear is closed piece by piece. One cap across all its bends would cut through the shape.
    const [i, j] = chord, none: Vec3 = [0, 0, 0];
    const halves = [
      { vertices: vertices.slice(i, j + 1), normals: [...normals.slice(i, j), none] },
      { vertices: vertices.toSpliced(i + 1, j - i - 1), normals: normals.toSpliced(i, j - i, none) },
    ];
    return halves.flatMap((half) => capOn(positions, half, edges) ?? triangulatePolygon(positions, half.vertices));
  }
  if (n > LIMITS["corners in one polygon"]) return undefined;
  if (flat || n > LONGEST_SEARCHED) {
    const cap = triangulatePolygon(positions, vertices);
    const sides = new Set(vertices.map((v, i) => edgeKey(v, vertices[(i + 1) % n])));
    const chords = cap.map((v, h) => edgeKey(v, cap[nextHalfedge(h)])).filter((edge) => !sides.has(edge));
    if (!chords.some((chord) => edges.has(chord))) return cap;
  }
  return n <= LONGEST_SEARCHED ? smoothestCap(rim, points, edges) : undefined;
}

/** The band of least area between two rims that run opposite ways, through their nearest vertices. */
export function bandBetween(
  positions: Float64Array,
  first: number[],
  second: number[],
): { corners: number[]; area: number } | undefined {
  const m = first.length, n = second.length;
  if (m * n > MOST_BAND_PAIRS) return undefined;
  const at = (v: number): Vec3 => pointAt(positions, v);
  let least = Infinity, start = [0, 0];
  first.forEach((u, i) =>
    second.forEach((v, j) => {
      const gap = distance(at(u), at(v));
      if (gap < least) [least, start] = [gap, [i, j]];
    })
  );
  const a = (i: number): number => first[(start[0] + i) % m], b = (j: number): number => second[(start[1] + n - j) % n];
  const step = (i: number, j: number, onFirst: boolean): Vec3 =>
    onFirst ? [a(i - 1), a(i), b(j)] : [b(j), b(j - 1), a(i)];
  const areaOf = ([p, q, r]: Vec3): number => norm(areaNormal(at(p), at(q), at(r))) / 2;
  // The least area up to the rung from a(i) to b(j), and whether its last step was on the first rim.
  const areas = new Float64Array((m + 1) * (n + 1)), cameOnFirst = new Uint8Array(areas.length);
  for (let rung = 1; rung < areas.length; rung++) {
    const i = Math.floor(rung / (n + 1)), j = rung % (n + 1);
    const byFirst = i > 0 ? areas[rung - n - 1] + areaOf(step(i, j, true)) : Infinity;
    const bySecond = j > 0 ? areas[rung - 1] + areaOf(step(i, j, false)) : Infinity;
    areas[rung] = Math.min(byFirst, bySecond);
    cameOnFirst[rung] = +(byFirst < bySecond);
  }
  const corners: number[] = [], rungs = new Set<number>();
  for (let i = m, j = n; i + j > 0;) {
    const onFirst = cameOnFirst[i * (n + 1) + j] === 1;
    corners.push(...step(i, j, onFirst));
    rungs.add(edgeKey(a(i), b(j)));
    if (onFirst) i--;
    else j--;
  }
  // A rung that is used twice makes two cones of it, not a band.
  return rungs.size === m + n ? { corners, area: areas.at(-1)! } : undefined;
}
