/** How well a deformed source fits its target, and what that did to its triangles. */
import { ShapeError } from "../../base/errors.ts";
import { measure } from "../../diagram/metrics.ts";
import { type Mesh, surfaceArea, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { asMesh } from "../../geometry/schemas.ts";
import { solidOf } from "../../geometry/solid.ts";
import { areaNormal, dot, lerp, norm, sub } from "../../geometry/vector.ts";

export interface AlignmentQuality {
  /** The mean distance from the aligned surface to the target, by area, in percent of the target's longest side. */
  toTarget: number;
  /** The same from the target to the aligned surface. */
  fromTarget: number;
  /** The largest distance either way, in the same unit. */
  hausdorff: number;
  /** The mean of log₂(σ₁/σ₂) over the source's area, σ being a triangle's principal stretches. 0 keeps all angles. */
  angleDistortion: number;
  /** The mean of |log₂(σ₁σ₂)|, once both surfaces have the same total area. */
  areaDistortion: number;
  /** Triangles that face against the target where it is closest to their centroid. */
  flipped: number;
}

/** A triangle crushed flat would count as infinite; it counts as this ratio. */
const WORST = 2 ** 20;

function distortions(source: Mesh, aligned: Mesh): Pick<AlignmentQuality, "angleDistortion" | "areaDistortion"> {
  const total = surfaceArea(source), growth = surfaceArea(aligned) / total;
  let angleDistortion = 0, areaDistortion = 0;
  for (let t = 0; t < source.triangles.length / 3; t++) {
    const [before, after] = [source, aligned].map((mesh) => {
      const [a, b, c] = triangleCorners(mesh, t), u = sub(b, a), v = sub(c, a);
      return { uu: dot(u, u), uv: dot(u, v), vv: dot(v, v), area: norm(areaNormal(a, b, c)) / 2 };
    });
    if (before.area === 0) continue;
    // σ₁σ₂ and σ₁² + σ₂², from the two first fundamental forms.
    const product = after.area / before.area;
    const squares = (after.uu * before.vv - 2 * after.uv * before.uv + after.vv * before.uu) / (2 * before.area) ** 2;
    const ratio = product > 0 ? Math.exp(Math.acosh(Math.max(1, squares / (2 * product)))) : WORST;
    angleDistortion += before.area / total * Math.log2(Math.min(WORST, ratio));
    areaDistortion += before.area / total * Math.abs(Math.log2(Math.max(1 / WORST, product / growth || 0)));
  }
  return { angleDistortion, areaDistortion };
}

export function countFlipped(aligned: Mesh, target: Mesh): number {
  const bvh = buildBvh(target), closest = new Float64Array(4);
  let flipped = 0;
  for (let t = 0; t < aligned.triangles.length / 3; t++) {
    const [a, b, c] = triangleCorners(aligned, t);
    distanceToSurface(bvh, ...lerp(a, lerp(b, c, 0.5), 2 / 3), closest);
    if (dot(areaNormal(a, b, c), areaNormal(...triangleCorners(target, closest[3]))) < 0) flipped++;
  }
  return flipped;
}

/** `aligned` is the source with its vertices moved, in the target's coordinates. */
export function measureAlignment(source: Mesh, aligned: Mesh, target: Mesh): AlignmentQuality {
  [source, aligned, target] = [
    asMesh(source, "the source"),
    asMesh(aligned, "the aligned mesh"),
    asMesh(target, "the target"),
  ];
  for (const mesh of [source, target]) solidOf(mesh);
  const { positions, triangles } = aligned;
  const moved = positions.length === source.positions.length &&
    triangles.length === source.triangles.length && triangles.every((v, h) => v === source.triangles[h]);
  if (!moved) throw new ShapeError("the aligned mesh must have the source's triangles, and as many vertices");
  const { areaEps1: fromTarget, areaEps2: toTarget, hausdorff } = measure(target, aligned);
  return { toTarget, fromTarget, hausdorff, ...distortions(source, aligned), flipped: countFlipped(aligned, target) };
}
