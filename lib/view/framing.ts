import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { Matrix4 } from "three/src/math/Matrix4.js";
import { Vector3 } from "three/src/math/Vector3.js";
import { ShapeError } from "../base/errors.ts";
import { type Bounds, bounds, joinMeshes, triangleAt } from "../geometry/mesh.ts";
import {
  addScaled,
  areaNormal,
  cross,
  dot,
  lerp,
  norm,
  pointAt,
  scale,
  sub,
  unit,
  type Vec3,
} from "../geometry/vector.ts";
import type { View } from "./drawing.ts";
import type { Scene } from "./scene.ts";

/** How a scene is turned, centred and scaled into the unit ball, and how it is first seen there. */
export interface Framing {
  view: View;
  /** Works in doubles and rounds last, so a shape far from the origin keeps its detail. */
  place(positions: Float64Array): Float32Array;
  /** The same map as a 4 × 4 matrix, by columns. */
  matrix: number[];
}

type Shape = { positions: Float64Array; triangles?: Uint32Array };
type Axes = [right: Vec3, up: Vec3, front: Vec3];

/** A little to the right of and above the front, so that depth shows. */
const EYE = unit([0.34, 0.26, 1]);

/** The box round some sets of points. */
const boundsOfAll = (sets: readonly Float64Array[]): Bounds =>
  bounds(sets.map(bounds).flatMap(({ min, max }) => [...min, ...max]));

/** The same for every layer of a scene, so that its pictures line up. */
export function frameScene(scene: Scene): Framing {
  const { input, reconstruction, primitives = [], parts = [], medialAxis = scene.cells?.axis, skeleton, view } = scene;
  const extent = scene.extent && { positions: scene.extent };
  const shapes = [input, reconstruction, joinMeshes(parts), medialAxis, skeleton, ...primitives, extent]
    .filter((shape) => shape !== undefined).filter((shape) => shape.positions.length > 0);
  if (shapes.length === 0) throw new ShapeError("The scene has no vertices to draw");
  const box = boundsOfAll(shapes.map(({ positions }) => positions));
  if (!Number.isFinite(box.size)) throw new ShapeError("The scene has a coordinate that is not a finite number");

  const middle = lerp(box.min, box.max, 0.5), size = box.size || 1;
  const axes = view ? axesFacing(unit(view.front), view.up) : uprightAxes(covarianceOf(shapes[0], middle, size));
  const screenAxes = cameraAxes(EYE).map((axis) => combine(axes, axis)) as Axes;
  const seen = boundsOfAll(shapes.map(({ positions }) => transform(positions, middle, screenAxes, positions.slice())));
  const centre = addScaled(middle, combine(screenAxes, lerp(seen.min, seen.max, 0.5)), 1);
  const half = scale(sub(seen.max, seen.min), 0.5), radius = norm(half) || 1;
  const rows = axes.map((axis) => scale(axis, 1 / radius)) as Axes;
  // The margin leaves room for the skeleton's balls, and gives a lone point a view.
  return {
    view: { eye: EYE, halfWidth: half[0] / radius + 0.02, halfHeight: half[1] / radius + 0.02 },
    place: (positions: Float64Array): Float32Array =>
      transform(positions, centre, rows, new Float32Array(positions.length)),
    matrix:
      new Matrix4().fromArray([...rows.flatMap((row) => [...row, -dot(row, centre)]), 0, 0, 0, 1]).transpose().elements,
  };
}

/** The screen's right, up and outward directions for a camera at `eye`. */
export function cameraAxes(eye: Vec3): Axes {
  const { elements } = new Matrix4().lookAt(new Vector3(...eye), new Vector3(), new Vector3(0, 1, 0));
  return [0, 4, 8].map((i) => elements.slice(i, i + 3)) as Axes;
}

/** out = rows · (p − origin) for each point p. */
export function transform<T extends Float32Array | Float64Array>(
  positions: ArrayLike<number>,
  origin: Vec3,
  rows: Axes,
  out: T,
): T {
  for (let i = 0; i < positions.length; i += 3) {
    const x = positions[i] - origin[0], y = positions[i + 1] - origin[1], z = positions[i + 2] - origin[2];
    for (let k = 0; k < 3; k++) out[i + k] = rows[k][0] * x + rows[k][1] * y + rows[k][2] * z;
  }
  return out;
}

function combine([a, b, c]: Axes, weights: Vec3): Vec3 {
  return addScaled(addScaled(scale(a, weights[0]), b, weights[1]), c, weights[2]);
}

/** The covariance of a surface by area, or of bare points by count. A large shape is sampled. */
function covarianceOf({ positions, triangles }: Shape, middle: Vec3, size: number): Matrix {
  const local = (v: number): Vec3 => scale(sub(pointAt(positions, v), middle), 1 / size);
  const moments = [[0, 0, 0], [0, 0, 0], [0, 0, 0]];
  let sum: Vec3 = [0, 0, 0], total = 0;
  const weigh = (p: Vec3, weight: number): void => {
    for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) moments[i][j] += weight * p[i] * p[j];
    sum = addScaled(sum, p, weight);
    total += weight;
  };
  const count = (triangles ?? positions).length / 3, samples = Math.min(count, 20_000);
  for (let s = 0; s < samples; s++) {
    // Golden-ratio steps cannot fall in with the rows of a gridded mesh.
    const i = samples === count ? s : Math.floor((s * 0.6180339887 % 1) * count);
    if (!triangles) {
      weigh(local(i), 1);
      continue;
    }
    const [a, b, c] = triangleAt(triangles, i).map(local), area = norm(areaNormal(a, b, c));
    // The midpoints of its sides integrate a quadratic over a triangle exactly.
    for (const p of [lerp(a, b, 0.5), lerp(b, c, 0.5), lerp(c, a, 0.5)]) weigh(p, area);
  }
  const mean = Matrix.columnVector(scale(sum, 1 / (total || 1)));
  return new Matrix(moments).div(total || 1).sub(mean.mmul(mean.transpose()));
}

/** The front faces along the thinnest principal axis. Up is +y, unless the shape lies flat across it. */
function uprightAxes(covariance: Matrix): Axes {
  // Where the shape has no clear thinnest axis, this bias picks z, then x.
  const bias = Matrix.diag([0.02, 0.04, 0]).mul(covariance.trace() || 1);
  const { eigenvectorMatrix } = new EigenvalueDecomposition(bias.add(covariance), { assumeSymmetric: true });
  const [front, middle] = [0, 1].map((k) => {
    const axis = eigenvectorMatrix.getColumn(k) as Vec3;
    return scale(axis, Math.max(...axis) >= -Math.min(...axis) ? 1 : -1);
  });
  return axesFacing(front, Math.abs(front[1]) < 0.8 ? [0, 1, 0] : middle);
}

function axesFacing(front: Vec3, wanted: Vec3): Axes {
  const up = unit(addScaled(wanted, front, -dot(wanted, front)));
  return [cross(up, front), up, front];
}
