/** A four-legged animal made of tubes. */
import type { Mesh } from "../geometry/mesh.ts";
import { distance, pointAt, type Vec3 } from "../geometry/vector.ts";
import type { LoadedMesh } from "../io/read_mesh.ts";
import { type Knot, tubes } from "./tubes.ts";

interface Proportions {
  /** The height of the spine above the feet. Default 1.3. */
  legs?: number;
  /** The radius of the trunk. Default 0.36. */
  girth?: number;
  /** The height of the head above the spine. Default 0.7. */
  neck?: number;
}

export const EXTREMITIES = ["nose", "left fore", "right fore", "left hind", "right hind"] as const;

/** The vertex at the end of the nose and of each foot. */
export type Extremities = Record<typeof EXTREMITIES[number], number>;

function nearestVertex({ positions }: Mesh, p: Vec3): number {
  const away = (v: number): number => distance(p, pointAt(positions, v));
  return [...Array(positions.length / 3).keys()].reduce((best, v) => away(v) < away(best) ? v : best);
}

/** It faces +x with +y up, so its left is −z. Its spine runs from x = −0.8 to 0.8. */
export async function quadruped(
  { legs = 1.3, girth = 0.36, neck = 0.7 }: Proportions = {},
): Promise<LoadedMesh & { extremities: Extremities }> {
  const feet = [[0.7, -1], [0.7, 1], [-0.7, -1], [-0.7, 1]].map(([x, side]): Vec3 => [x, -legs, 0.26 * side]);
  const mesh = await tubes("quadruped", [
    [[-0.8, 0, 0, girth], [0.8, 0, 0, girth]],
    [[0.8, 0.05, 0, 0.24], [1.4, neck, 0, 0.17], [1.85, neck - 0.1, 0, 0.12]],
    ...feet.map(([x, y, z]): Knot[] => [[x, -0.1, 0.7 * z, 0.16], [x, y / 2, z, 0.11], [x, y, z, 0.1]]),
  ], 0.07);
  const ends: Vec3[] = [[2.1, neck - 0.15, 0], ...feet.map(([x, y, z]): Vec3 => [x, y - 0.2, z])];
  const extremities = Object.fromEntries(EXTREMITIES.map((name, k) => [name, nearestVertex(mesh, ends[k])]));
  return { ...mesh, extremities: extremities as Extremities };
}
