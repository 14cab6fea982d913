import { aspect, type Solid, staysInside } from "../solid.ts";
import { addScaled, areaNormal, cross, distance, perpendicular, scale, sub, unit, type Vec3 } from "../vector.ts";
import { rayCaster } from "./ray_caster.ts";

/** An element keeps this share of its corners' radii clear. One that grazes the surface would see it edge on. */
const MARGIN = 0.2;
const AROUND = [0, 1, 2, 3, 4, 5].map((k) => k * Math.PI / 3);

/** Whether the edge or face on some inner points, which have these clearances, is inside with a margin. */
export function hasRoom(solid: Solid, corners: readonly Vec3[], radii: readonly number[]): boolean {
  const [a, b, c] = corners, greatest = Math.max(...radii), centre = corners[radii.indexOf(greatest)];
  if (c ? aspect(a, b, c) < 1e-3 : distance(a, b) < 1e-6 * solid.size) return false;
  if (corners.every((p) => distance(p, centre) < (1 - MARGIN) * greatest)) return true;
  // Copies moved aside by the margin must be inside too.
  const aside = (way: Vec3): Vec3[] => corners.map((p, k) => addScaled(p, way, MARGIN * radii[k]));
  if (c) {
    const normal = unit(areaNormal(a, b, c));
    return [normal, scale(normal, -1)].every((way) => staysInside(solid, aside(way))) && staysInside(solid, corners);
  }
  const x = perpendicular(sub(b, a)), y = unit(cross(sub(b, a), x));
  return AROUND.every((angle) => {
    const [p, q] = aside(addScaled(scale(x, Math.cos(angle)), y, Math.sin(angle)));
    return rayCaster(solid.bvh)(...p, ...sub(q, p), 1) === 1;
  }) && staysInside(solid, corners);
}
