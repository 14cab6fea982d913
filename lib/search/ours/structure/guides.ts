/** The points of the axis's structure that a skeleton should pass close to. */
import type { Complex } from "../../../geometry/complex.ts";
import type { MedialMesh, Simplex } from "../../../geometry/medial_mesh.ts";
import { add, areaNormal, distanceAt, norm, pointAt, scale, type Vec3 } from "../../../geometry/vector.ts";

export interface Guides {
  positions: Float64Array;
  radii: Float64Array;
  /** The share of the surface that each stands for, over its squared radius: E_centrality = Σ weight·distance². */
  weights: Float64Array;
  /**
   * The last guides are anchors, one at each of these vertices. Any element may serve a guide, but an anchor only its
   * own vertex: without them a junction could slide down the trunk at no cost, its limbs running side by side.
   */
  firstAnchor: number;
  anchored: number[];
}

/** An anchor stands for this many times its ball's section, and at least this share of the surface, however small. */
const ANCHOR = 1, LEAST_ANCHOR_SHARE = 0.004;

/** On a shape with very many, that least share is this one divided among them. */
const ALL_ANCHORS_SHARE = 0.05;

/** A tip gets only this share of the slack: if it drew back, the end of a thin tube would be seen edge on. */
const TIP_SLACK = 0.3;

/** Guides of a sheet are near when within this share of the radius. */
const NEAR = 1;

/** Whether curves end or fork at a vertex, or join a sheet there. */
function isLandmark(structure: Complex, v: number): boolean {
  const neighbours = structure.neighbours(v);
  const curves = neighbours.filter((u) => structure.facesOn([v, u]).length === 0);
  return curves.length > 0 && !(curves.length === 2 && neighbours.length === 2);
}

/** Burning leaves curves that zigzag over the axis. Each point moves to the mean of those within its ball. */
function straightened({ positions, radii }: MedialMesh, structure: Complex): Float64Array {
  const moved = positions.slice();
  const inSheet = (v: number): boolean => structure.star(v).some(({ length }) => length === 3);
  for (const v of structure.vertices()) {
    if (inSheet(v)) continue;
    // The window closes towards an end, which would otherwise draw back.
    let reach = radii[v];
    const near = new Set([v]);
    for (const u of near) {
      const onward = structure.neighbours(u);
      if (onward.length === 1 || inSheet(u)) reach = Math.min(reach, distanceAt(positions, u, v));
      else for (const w of onward) if (distanceAt(positions, w, v) <= reach) near.add(w);
    }
    const window = [...near].filter((u) => distanceAt(positions, u, v) <= reach);
    const sum = window.reduce((p: Vec3, u) => add(p, pointAt(positions, u)), [0, 0, 0]);
    moved.set(scale(sum, 1 / window.length), 3 * v);
  }
  return moved;
}

/** Within a sheet, each guide takes over the area of its near neighbours. So many would say no more, and cost more. */
function thinOut(areas: Float64Array, { positions, radii }: MedialMesh, structure: Complex, slack: number): void {
  const isInner = (v: number): boolean => structure.neighbours(v).every((u) => structure.facesOn([v, u]).length === 2);
  const waiting = new Set(structure.vertices().filter(isInner));
  for (const v of waiting) {
    waiting.delete(v);
    for (const u of structure.neighbours(v)) {
      if (distanceAt(positions, u, v) > NEAR * Math.max(radii[v], slack) || !waiting.delete(u)) continue;
      areas[v] += areas[u];
      areas[u] = 0;
    }
  }
}

/** A simplex's part of the envelope: both sides of a face, a tube round a curve or half of one, a sphere or a cap. */
function envelopeArea(s: Simplex, positions: Float64Array, radii: Float64Array, structure: Complex): number {
  const [a, b, c] = s;
  if (s.length === 3) return norm(areaNormal(pointAt(positions, a), pointAt(positions, b), pointAt(positions, c)));
  if (s.length === 2) {
    const halfTubes = Math.max(0, 2 - structure.facesOn(s).length);
    return halfTubes * Math.PI * distanceAt(positions, a, b) * (radii[a] + radii[b]) / 2;
  }
  const caps = Math.max(0, 2 - structure.neighbours(a).length);
  return caps * 2 * Math.PI * radii[a] ** 2;
}

/** One for each vertex of the axis. Those outside the structure weigh nothing. Radii count as at least `slack`. */
export function guidesOf(axis: MedialMesh, structure: Complex, slack: number): Guides {
  const { radii } = axis;
  const positions = straightened(axis, structure);
  const areas = new Float64Array(radii.length);
  for (const s of structure.simplices()) {
    const area = envelopeArea(s, positions, radii, structure);
    for (const v of s) areas[v] += area / s.length;
  }
  thinOut(areas, axis, structure, slack);
  const total = areas.reduce((a, b) => a + b);
  const squaredRadius = (v: number): number => Math.max(radii[v], slack) ** 2;
  const anchored = structure.vertices().filter((v) => isLandmark(structure, v));
  const least = Math.min(LEAST_ANCHOR_SHARE, ALL_ANCHORS_SHARE / anchored.length);
  const anchorWeight = (v: number): number => {
    const share = Math.max(ANCHOR * Math.PI * radii[v] ** 2 / total, least);
    const isTip = structure.star(v).length === 2;
    return share / (isTip ? Math.max(radii[v], TIP_SLACK * slack) ** 2 : squaredRadius(v));
  };
  return {
    positions: Float64Array.from([...positions, ...anchored.flatMap((v) => pointAt(positions, v))]),
    radii: Float64Array.from([...radii, ...anchored.map((v) => radii[v])]),
    weights: Float64Array.from([
      ...areas.map((area, v) => area / total / squaredRadius(v)),
      ...anchored.map(anchorWeight),
    ]),
    firstAnchor: radii.length,
    anchored,
  };
}
