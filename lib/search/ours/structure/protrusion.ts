/**
 * Where samples are sparse the axis is ragged, and a thread of it looks like a thin branch though the solid goes on to
 * either side. Rays tell the two apart.
 */
import type { MedialMesh } from "../../../geometry/medial_mesh.ts";
import { distanceToSurface } from "../../../geometry/queries/bvh_queries.ts";
import { rayCaster } from "../../../geometry/queries/ray_caster.ts";
import type { Solid } from "../../../geometry/solid.ts";
import {
  addScaled,
  cross,
  distance,
  distanceAt,
  lerp,
  perpendicular,
  pointAt,
  scale,
  sub,
  unit,
  type Vec3,
} from "../../../geometry/vector.ts";

/** A protrusion is somewhere this many half-widths from its end. */
const LEAST_LENGTH = 1.5;

/** The rim of a rod's flat end sticks out of its ball by √2 − 1 radii. A protrusion does by more, unless the ball dwarfs it. */
const CORNER = 0.55;

const closest = new Float64Array(4);

/** Half the longest of four chords across a direction, one of them parallel to the nearest wall. */
function halfWidth({ bvh, size }: Solid, p: Vec3, along: Vec3): number {
  distanceToSurface(bvh, ...p, closest);
  const flat = cross(along, sub(pointAt(closest, 0), p));
  const x = flat.some((k) => k !== 0) ? unit(flat) : perpendicular(along), y = cross(along, x);
  const ray = (direction: Vec3): number => rayCaster(bvh)(...p, ...direction, size);
  const chords = [x, y, unit(addScaled(x, y, 1)), unit(addScaled(x, y, -1))].map((d) => ray(d) + ray(scale(d, -1)));
  return Math.max(...chords) / 2;
}

/** Whether the solid round a way, which leads from a tip to a junction, is longer than it is wide. */
function isProtrusion(solid: Solid, way: readonly Vec3[], slack: number): boolean {
  const beyond = distanceToSurface(solid.bvh, ...way[0]),
    root = way.at(-1)!,
    ball = distanceToSurface(solid.bvh, ...root);
  const escape = distance(way[0], root) + beyond - ball;
  if (escape < Math.min(CORNER * ball, 4 * slack)) return false;
  for (let k = 1, length = beyond; k < way.length; k++) {
    const step = distance(way[k - 1], way[k]),
      along = unit(sub(way[Math.min(k + 1, way.length - 1)], way[Math.max(k - 2, 0)]));
    for (const share of [0.5, 1]) {
      const width = Math.max(halfWidth(solid, lerp(way[k - 1], way[k], share), along), slack);
      if (length + share * step > LEAST_LENGTH * width) return true;
    }
    length += step;
  }
  return false;
}

/** The standing vertices from a tip to the first junction, or to the other tip. */
function wayFrom(tip: number, around: (v: number) => number[]): number[] {
  const way = [tip, ...around(tip)];
  while (around(way.at(-1)!).length === 2) way.push(around(way.at(-1)!).find((u) => u !== way.at(-2))!);
  return way;
}

/** Takes away the branches that are no protrusions. One that forked into such is then a branch itself, and is tried too. */
export function dropStubs(
  solid: Solid,
  { positions, radii }: MedialMesh,
  neighbours: readonly number[][],
  standing: Uint8Array,
  slack: number,
): void {
  const around = (v: number): number[] => neighbours[v].filter((u) => standing[u]);
  // A curve with no junction is two branches that leave its largest ball.
  const branchFrom = (tip: number): number[] => {
    const way = wayFrom(tip, around);
    if (around(way.at(-1)!).length > 2) return way;
    const root = way.reduce((u, v) => radii[u] > radii[v] || (radii[u] === radii[v] && u < v) ? u : v);
    return way.slice(0, way.indexOf(root) + 1);
  };
  const isStub = (way: number[]): boolean =>
    way.length > 1 && !isProtrusion(solid, way.map((v) => pointAt(positions, v)), slack);
  for (let tips = [...standing.keys()].filter((v) => standing[v]); tips.length > 0;) {
    const stubs = tips.filter((v) => around(v).length === 1).map(branchFrom).filter(isStub);
    tips = [...new Set(stubs.map((way) => way.pop()!))];
    for (const v of stubs.flat()) standing[v] = 0;
  }
}

/** Draws each tip back to the largest ball that all but holds it: the middle of a round end, and not a point of its skin. */
export function trimTips(
  { positions, radii }: MedialMesh,
  neighbours: readonly number[][],
  standing: Uint8Array,
): void {
  const around = (v: number): number[] => neighbours[v].filter((u) => standing[u]);
  for (const tip of [...standing.keys()].filter((v) => standing[v] && around(v).length === 1)) {
    const way = wayFrom(tip, around);
    const holds = (u: number): boolean =>
      radii[u] > 1.15 * radii[tip] && distanceAt(positions, tip, u) + radii[tip] < (1 + CORNER) * radii[u];
    const holders = way.filter(holds);
    if (holders.length === 0) continue;
    const largest = Math.max(...holders.map((u) => radii[u]));
    const end = way.findIndex((u) => holds(u) && radii[u] > 0.95 * largest);
    for (const v of way.slice(0, end)) standing[v] = 0;
  }
}
