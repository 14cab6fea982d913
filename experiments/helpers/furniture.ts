/** Three chairs and three tables with a part label on each triangle. In metres, on the floor y = 0, facing +z. */
import type { Mesh } from "../../lib/geometry/mesh.ts";
import { closestSurfaces } from "../../lib/geometry/queries/closest_surfaces.ts";
import { unionOf } from "../../lib/geometry/union/manifold.ts";
import { addScaled, cross, dot, lerp, perpendicular, sub, unit, type Vec3 } from "../../lib/geometry/vector.ts";
import { toSolid } from "../../lib/repair/solidify.ts";
import { circle, sweep } from "../../lib/examples/sweep.ts";

export interface Furniture extends Mesh {
  name: string;
  /** `seat`, `legs` or `back` on a chair; `top` or `legs` on a table. */
  faceLabels: string[];
}

const ROD_SIDES = 10, BOARD_SIDES = 40, SIDES = [-1, 1];

/** A round rod along a path, with domed ends. Its radius goes evenly from the first to the second. */
function rod(path: Vec3[], first: number, second: number = first): Mesh {
  const last = path.length - 1;
  const along = path.map((p, i) => unit(addScaled(unit(sub(path[i + 1] ?? p, p)), unit(sub(p, path[i - 1] ?? p)), 1)));
  let across = perpendicular(along[0]);
  const ring = (i: number, latitude: number): Vec3[] => {
    const radius = first + (second - first) * i / last;
    across = unit(addScaled(across, along[i], -dot(across, along[i])));
    const centre = addScaled(path[i], along[i], radius * Math.sin(latitude));
    return circle(centre, along[i], across, radius * Math.cos(latitude), ROD_SIDES);
  };
  return sweep(
    [ring(0, -0.8), ...path.map((_, i) => ring(i, 0)), ring(last, 0.8)],
    [addScaled(path[0], along[0], -first), addScaled(path[last], along[last], second)],
  );
}

/** A board with a rounded rim. Its outline is |x/a|ⁿ + |y/b|ⁿ = 1: an ellipse at n = 2, and squarer above. */
function board(centre: Vec3, normal: Vec3, [a, b, half]: Vec3, n: number): Mesh {
  const up = unit(normal), across: Vec3 = [1, 0, 0], third = cross(up, across);
  const rings = [-90, -45, 0, 45, 90].map((degrees) => {
    const latitude = degrees * Math.PI / 180, inset = half * (1 - Math.cos(latitude));
    return circle([0, 0, 0], [0, 0, 1], across, 1, BOARD_SIDES).map(([x, y]) => {
      const reach = (Math.abs(x) ** n + Math.abs(y) ** n) ** (-1 / n);
      const level = addScaled(centre, up, half * Math.sin(latitude));
      return addScaled(addScaled(level, across, (a - inset) * reach * x), third, (b - inset) * reach * y);
    });
  });
  return sweep(rings, [addScaled(centre, up, -half), addScaled(centre, up, half)]);
}

/** A path from `a` to `c` that leans towards `b`: a quadratic Bézier curve. */
const bend = (a: Vec3, b: Vec3, c: Vec3): Vec3[] =>
  Array.from({ length: 7 }, (_, i) => lerp(lerp(a, b, i / 6), lerp(b, c, i / 6), i / 6));

/** Something at each of `count` even angles round the y axis, given its direction. */
const around = (count: number, make: (x: number, z: number) => Mesh): Mesh[] =>
  circle([0, 0, 0], [0, 1, 0], [0, 0, 1], 1, count).map(([x, , z]) => make(x, z));

const atCorners = (make: (x: number, z: number) => Mesh): Mesh[] => SIDES.flatMap((x) => SIDES.map((z) => make(x, z)));

const UP: Vec3 = [0, 1, 0];

const DESIGNS = {
  "dining chair": () => ({
    seat: [board([0, 0.45, 0], UP, [0.24, 0.24, 0.03], 8)],
    legs: atCorners((x, z) => rod([[0.15 * x, 0.445, 0.15 * z], [0.2 * x, 0.02, 0.2 * z]], 0.026, 0.018)),
    back: [
      ...[-0.12, 0, 0.12].map((x) => rod([[x, 0.455, -0.17], [1.2 * x, 0.86, -0.251]], 0.018)),
      board([0, 0.86, -0.251], [0, 0.2, 1], [0.23, 0.075, 0.024], 6),
    ],
  }),
  "office chair": () => ({
    seat: [board([0, 0.5, 0], UP, [0.27, 0.27, 0.04], 2)],
    legs: [
      rod([[0, 0.495, 0], [0, 0.11, 0]], 0.034),
      ...around(5, (x, z) => rod([[0.01 * x, 0.125, 0.01 * z], [0.3 * x, 0.025, 0.3 * z]], 0.026, 0.022)),
    ],
    back: [
      rod(bend([0, 0.505, -0.2], [0, 0.62, -0.28], [0, 0.8, -0.29]), 0.025),
      board([0, 0.9, -0.3], [0, 0.1, 1], [0.21, 0.17, 0.033], 2.5),
    ],
  }),
  "sled chair": () => ({
    seat: [board([0, 0.4, 0], UP, [0.22, 0.22, 0.026], 3.2)],
    legs: SIDES.map((x) =>
      rod([
        [0.135 * x, 0.395, 0.135],
        ...bend([0.18 * x, 0.1, 0.2], [0.19 * x, 0.02, 0.22], [0.19 * x, 0.02, 0.13]),
        ...bend([0.19 * x, 0.02, -0.13], [0.19 * x, 0.02, -0.22], [0.18 * x, 0.1, -0.2]),
        [0.135 * x, 0.395, -0.135],
      ], 0.019)
    ),
    back: [
      rod([
        [-0.13, 0.405, -0.13],
        ...bend([-0.18, 0.64, -0.18], [-0.21, 0.82, -0.22], [0, 0.82, -0.22]),
        ...bend([0, 0.82, -0.22], [0.21, 0.82, -0.22], [0.18, 0.64, -0.18]).slice(1),
        [0.13, 0.405, -0.13],
      ], 0.02),
      rod([[-0.175, 0.62, -0.176], [0.175, 0.62, -0.176]], 0.016),
    ],
  }),
  "kitchen table": () => ({
    top: [board([0, 0.74, 0], UP, [0.65, 0.45, 0.045], 10)],
    legs: [
      ...atCorners((x, z) => rod([[0.42 * x, 0.735, 0.28 * z], [0.5 * x, 0.03, 0.34 * z]], 0.042, 0.03)),
      ...SIDES.map((x) => rod([[0.475 * x, 0.25, -0.32], [0.475 * x, 0.25, 0.32]], 0.025)),
      rod([[-0.475, 0.25, 0], [0.475, 0.25, 0]], 0.022),
    ],
  }),
  "round table": () => ({
    top: [board([0, 0.7, 0], UP, [0.5, 0.5, 0.04], 2)],
    legs: [
      rod([[0, 0.68, 0], [0, 0.26, 0]], 0.045, 0.065),
      ...around(3, (x, z) => rod(bend([0, 0.3, 0], [0.3 * x, 0.3, 0.3 * z], [0.4 * x, 0.03, 0.4 * z]), 0.042, 0.03)),
    ],
  }),
  "trestle table": () => ({
    top: [board([0, 0.6, 0], UP, [0.7, 0.38, 0.04], 2.4)],
    legs: [
      ...atCorners((x, z) => rod([[0.4 * x, 0.595, 0.2 * z], [0.4 * x, 0.03, -0.28 * z]], 0.033 + 0.002 * z)),
      rod([[-0.4, 0.36, 0], [0.4, 0.36, 0]], 0.027),
    ],
  }),
} satisfies Record<string, () => Record<string, Mesh[]>>;

export type FurnitureName = keyof typeof DESIGNS;

export async function furniture(name: FurnitureName): Promise<Furniture> {
  const members = Object.entries<Mesh[]>(DESIGNS[name]()).flatMap(([label, list]) =>
    list.map((mesh) => ({ label, mesh }))
  );
  const meshes = members.map(({ mesh }) => mesh), { positions, triangles } = await toSolid(await unionOf(meshes), name);
  const faceLabels = Array.from(closestSurfaces({ positions, triangles }, meshes), (i) => members[i].label);
  return { name, positions, triangles, faceLabels };
}
