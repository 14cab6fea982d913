/** Which side of each shell is solid, and how much surface lies within the solid. */
import { counted } from "../base/words.ts";
import { type Mesh, type Shell, shells, triangleAreas, triangleCorners } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { addScaled, areaNormal, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { type Draft, sum, turnTriangle } from "./draft.ts";
import { crossingTriangles } from "./self_intersections.ts";

const DEPTH_SAMPLES = 16, BURIAL_SAMPLES = 2000;

/** Points spread evenly by area over some triangles, each lifted a little along its triangle's normal. */
export function* spreadOver(
  mesh: Mesh,
  areas: Float64Array,
  count: number,
  lift: number,
  triangles: Iterable<number> = areas.keys(),
): Generator<Vec3> {
  const chosen = Uint32Array.from(triangles), step = chosen.reduce((area, t) => area + areas[t], 0) / count;
  let i = 0, passed = 0;
  for (const t of chosen) {
    for (passed += areas[t]; i < count && (i + 0.5) * step < passed; i++) {
      // The plastic number's low-discrepancy sequence, folded into the triangle.
      const u = (i + 1) * 0.7548776662 % 1, v = (i + 1) * 0.569840291 % 1, [s, r] = u + v > 1 ? [1 - u, 1 - v] : [u, v];
      const [a, b, c] = triangleCorners(mesh, t);
      yield addScaled(addScaled(addScaled(a, sub(b, a), s), sub(c, a), r), unit(areaNormal(a, b, c)), lift);
    }
  }
}

export interface Overlap {
  /** The triangles that cross another. */
  crossing: number[];
  /** The share of the area that does not lie between solid and void. */
  buried: number;
}

/**
 * Makes the shells of a closed manifold face out of the solid, and measures their overlap. A shell within an odd number of
 * others is the wall of a cavity. Where parts overlap, lying within says little, so it must also have been wound as one.
 * The same goes if `wasOpen`. `lift` is a distance that is small but well above rounding.
 */
export function orientShells(draft: Draft, lift: number, wasOpen: boolean): Overlap {
  const all = shells(draft), areas = triangleAreas(draft);
  const turn = ({ triangles }: Shell): void => triangles.forEach((t) => turnTriangle(draft.triangles, t));
  all.filter(({ volume }) => volume < 0).forEach(turn);
  const bvh = buildBvh(draft), crossing = crossingTriangles(draft, bvh), crosses = new Set(crossing);
  const depths = all.map(({ triangles }) =>
    all.length === 1
      ? [0]
      : [...spreadOver(draft, areas, DEPTH_SAMPLES, lift, triangles)].map((p) => windingNumber(bvh, p))
  );
  const crossed = all.map(({ triangles }) => crosses.size > 0 && triangles.some((t) => crosses.has(t)));
  const partsOverlap = wasOpen || sum(crossed.map(Number)) > 1;
  const outward = Math.sign(all.reduce((a, b) => Math.abs(b.volume) > Math.abs(a.volume) ? b : a).volume);
  const cavities = new Set(all.filter(({ volume }, i) => {
    const depth = Math.min(...depths[i]);
    return partsOverlap ? depth > 0 && Math.sign(volume) !== outward : depth % 2 === 1;
  }));
  cavities.forEach(turn);
  const turned = all.filter((shell) => shell.volume < 0 !== cavities.has(shell)).length;
  if (turned > 0) draft.repairs.push(`turned ${counted(turned, "inside-out shell")}`);
  if (all.length === 1 && crossing.length === 0) return { crossing, buried: 0 };
  return { crossing, buried: buriedShare(draft, cavities.size > 0 ? buildBvh(draft) : bvh, lift) };
}

/** The share of the area that has anything but void on its outer side. */
function buriedShare(mesh: Mesh, bvh: Bvh, lift: number): number {
  const areas = triangleAreas(mesh);
  const buried = [...spreadOver(mesh, areas, BURIAL_SAMPLES, lift)].filter((p) => windingNumber(bvh, p) !== 0);
  return buried.length / BURIAL_SAMPLES;
}
