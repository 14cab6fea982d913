import { rayCaster } from "../geometry/ray_caster.ts";
import { surfaceArea } from "../geometry/mesh.ts";
import type { Random } from "../geometry/random.ts";
import { pickEvenly, sampleSurface, selectPoints, type SurfacePoints } from "../geometry/sampling.ts";
import type { Solid } from "../geometry/solid.ts";
import { addScaled, pointAt } from "../geometry/vector.ts";

/** Voronoi faces stay inside a plate when its samples are closer together than about half its thickness. */
const SPACING_PER_THICKNESS = 0.45;
/** Thin parts may add this many times the base count. */
const THIN_PART_ALLOWANCE = 5;
const CANDIDATES_PER_SAMPLE = 12;

/** About `count` even samples of the surface, and more wherever the solid is too thin for those. */
export function sampleByThickness({ mesh, bvh, size }: Solid, count: number, random: Random): SurfacePoints {
  const candidates = sampleSurface(mesh, CANDIDATES_PER_SAMPLE * count, random);
  const areaEach = surfaceArea(mesh) / candidates.triangles.length, least = 1 / CANDIDATES_PER_SAMPLE;
  const thick = Math.sqrt(areaEach / least) / SPACING_PER_THICKNESS;
  // The chance of keeping each candidate: its area over the square of the spacing wanted there.
  const wanted = Float64Array.from(candidates.triangles, (_, i) => {
    const n = pointAt(candidates.normals, i), p = addScaled(pointAt(candidates.positions, i), n, -1e-7 * size);
    return least * (thick / rayCaster(bvh)(p[0], p[1], p[2], -n[0], -n[1], -n[2], thick)) ** 2;
  });
  for (let most = 1;; most *= 0.9) {
    const chances = wanted.map((chance) => Math.min(chance, most));
    const total = Math.floor(chances.reduce((sum, chance) => sum + chance, 0));
    if (total <= (1 + THIN_PART_ALLOWANCE) * count) return selectPoints(candidates, pickEvenly(chances, total, random));
  }
}
