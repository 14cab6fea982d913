/** Shapes whose skeletons are known, for tests and benchmarks. */
import type { Random } from "../base/random.ts";
import { HalfedgeMesh } from "./halfedge_mesh.ts";
import { joinMeshes, type Mesh, triangleCorners } from "./mesh.ts";
import { addScaled, cross, lerp, pointAt, scale, unit, type Vec3 } from "./vector.ts";

export function mapped({ positions, triangles }: Mesh, map: (p: Vec3) => Vec3): Mesh {
  const moved = new Float64Array(positions.length);
  for (let v = 0; v < positions.length / 3; v++) moved.set(map(pointAt(positions, v)), 3 * v);
  return { positions: moved, triangles };
}

/** Cuts each triangle in four, without moving the surface. */
export function subdivided(mesh: Mesh, times: number = 1): Mesh {
  if (times === 0) return mesh;
  const { corners, twins } = new HalfedgeMesh(mesh.triangles, mesh.positions.length / 3);
  const positions = Array.from(mesh.positions), middles: number[] = [], triangles: number[] = [];
  corners.forEach((v, h) => {
    if (twins[h] < h) middles[h] = middles[twins[h]];
    else {middles[h] = positions.push(...lerp(pointAt(positions, v), pointAt(positions, corners[twins[h]]), 0.5)) / 3 -
        1;}
    if (h % 3 < 2) return;
    const [a, b, c] = corners.slice(h - 2, h + 1), [ab, bc, ca] = middles.slice(h - 2);
    triangles.push(a, ab, ca, b, bc, ab, c, ca, bc, ab, bc, ca);
  });
  return subdivided({ positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) }, times - 1);
}

/** Twelve triangles, centred on the origin. */
export function box(x: number = 1, y: number = 1, z: number = 1): Mesh {
  return {
    positions: new Float64Array(24).map((_, i) => [x, y, z][i % 3] * ((i / 3 >> i % 3 & 1) - 0.5)),
    triangles: Uint32Array.from(
      [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]].flatMap((
        [a, b, c, d],
      ) => [a, b, c, a, c, d]),
    ),
  };
}

export const plate = (): Mesh => box(1, 0.8, 0.06);

/** Of radius 1, with 12·4^detail triangles. */
export const ball = (detail: number = 3): Mesh => mapped(subdivided(box(), detail), unit);

export function lumpyBall(): Mesh {
  return mapped(
    ball(4),
    (p) => scale(p, 1 + 0.12 * Math.sin(4 * p[0]) * Math.cos(5 * p[1]) + 0.06 * Math.sin(6 * p[2])),
  );
}

/** Of radius 1, round the segment from −length/2 to length/2 on the x axis. */
export function capsule(length: number = 8): Mesh {
  return mapped(ball(3), ([x, y, z]) => [x + Math.sign(x) * length / 2, y, z]);
}

/** Round the unit circle in the plane z = 0. */
export function torus(thickness: number = 0.3, around: number = 48, across: number = 16): Mesh {
  const positions: number[] = [], triangles: number[] = [];
  const at = (i: number, j: number): number => i % around * across + j % across;
  for (let i = 0; i < around; i++) {
    for (let j = 0; j < across; j++) {
      const u = 2 * Math.PI * i / around, v = 2 * Math.PI * j / across, radius = 1 + thickness * Math.cos(v);
      positions.push(radius * Math.cos(u), radius * Math.sin(u), thickness * Math.sin(v));
      triangles.push(at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j), at(i + 1, j + 1), at(i, j + 1));
    }
  }
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
}

/** The unit ball with a concentric cavity. A mirror image has its triangles turned inside out. */
export function hollowBall(cavity: number = 0.5): Mesh {
  return joinMeshes([ball(), mapped(ball(), (p) => scale(p, -cavity))]);
}

/** A text for each triangle that depends on its corners' coordinates alone. */
export function triangleKeys(mesh: Mesh): Set<string> {
  return new Set(
    Array.from({ length: mesh.triangles.length / 3 }, (_, t) => triangleCorners(mesh, t).map(String).sort().join(" ")),
  );
}

/** The mesh turned at random about the origin, and moved by up to half of `shift` along each axis. */
export function tossed(mesh: Mesh, random: Random, shift: number = 0): Mesh {
  const draw = (): Vec3 => [random() - 0.5, random() - 0.5, random() - 0.5];
  const x = unit(draw()), y = unit(cross(x, draw())), z = cross(x, y), origin = scale(draw(), shift);
  return mapped(mesh, (p) => addScaled(addScaled(addScaled(origin, x, p[0]), y, p[1]), z, p[2]));
}
