/** Smooth shapes made of blended tubes, whose skeletons are known. */
import { marchingCubes } from "../geometry/marching_cubes.ts";
import { bounds } from "../geometry/mesh.ts";
import { dot, length3, sub, type Vec3 } from "../geometry/vector.ts";
import type { LoadedMesh } from "../io/read_mesh.ts";
import { toSolid } from "../repair/solidify.ts";

/** A point of a tube's centre line, and the tube's radius there. */
export type Knot = [x: number, y: number, z: number, radius: number];

function tubeField(knots: readonly Knot[]): (p: Vec3) => number {
  const pieces = knots.slice(1).map(([x, y, z, radius], i) => {
    const from = knots[i].slice(0, 3) as Vec3, along = sub([x, y, z], from);
    return { from, along, squared: dot(along, along), radius: knots[i][3], growth: radius - knots[i][3] };
  });
  return (p): number => {
    let least = Infinity;
    for (const { from, along, squared, radius, growth } of pieces) {
      const x = p[0] - from[0], y = p[1] - from[1], z = p[2] - from[2];
      const t = Math.min(1, Math.max(0, (x * along[0] + y * along[1] + z * along[2]) / squared));
      least = Math.min(least, length3(x - t * along[0], y - t * along[1], z - t * along[2]) - radius - t * growth);
    }
    return least;
  };
}

/** The union of tubes, with its creases rounded over about one `cell`, the length of the mesh's edges. */
export async function tubes(name: string, lines: readonly (readonly Knot[])[], cell: number): Promise<LoadedMesh> {
  const fields = lines.map(tubeField), blend = cell / 2;
  const box = bounds(
    lines.flat().flatMap(([x, y, z, r]) => [-1, 1].flatMap((s) => [x, y, z].map((c) => c + s * (r + 2 * cell)))),
  );
  const field = (x: number, y: number, z: number): number =>
    -blend * Math.log(fields.reduce((sum, tube) => sum + Math.exp(-tube([x, y, z]) / blend), 0));
  return await toSolid(await marchingCubes(field, box, cell), name);
}

const curve = (pieces: number, at: (t: number) => Knot): Knot[] =>
  Array.from({ length: pieces + 1 }, (_, i) => at(i / pieces));

/** Genus 2: rings of radius 1 round (±1, 0, 0) in the plane z = 0, of thickness 0.36. */
export function doubleTorus(): Promise<LoadedMesh> {
  const ring = (x: number): Knot[] =>
    curve(32, (t) => [x + Math.cos(2 * Math.PI * t), Math.sin(2 * Math.PI * t), 0, 0.36]);
  return tubes("double torus", [ring(-1), ring(1)], 0.15);
}

/** A long tube with one gentle wave. */
export function bentTube(): Promise<LoadedMesh> {
  return tubes("bent tube", [curve(24, (t) => [6 * t - 3, 0.3 * Math.sin(2 * Math.PI * t), 0, 0.42])], 0.13);
}

/** Five curved, tapering arms round a centre. */
export function starfish(): Promise<LoadedMesh> {
  const arm = (k: number): Knot[] =>
    curve(6, (t) => {
      const angle = 2 * Math.PI * k / 5 + 0.5 * t * t * Math.sin(2 * k + 1);
      return [2 * t * Math.sin(angle), 2 * t * Math.cos(angle), -0.4 * t * t, 0.42 - 0.26 * t];
    });
  return tubes("starfish", [0, 1, 2, 3, 4].map(arm), 0.11);
}
