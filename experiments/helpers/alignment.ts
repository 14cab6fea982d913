/** What the alignment experiment measures and draws. */
import { Matrix4, Vector3 } from "three";
import { findSkeleton, type MedialMesh } from "msd";
import { trial } from "msd/lab";
import { type Alignment, alignShapes } from "../../lib/applications/alignment/align.ts";
import type { AlignOptions } from "../../lib/applications/alignment/options.ts";
import { type AlignmentQuality, measureAlignment } from "../../lib/applications/alignment/quality.ts";
import { transformed } from "../../lib/applications/alignment/similarity.ts";
import { bendLimb, type LimbCut, limbVertices } from "./bend_limb.ts";
import { EXTREMITIES, type Extremities } from "../../lib/examples/quadruped.ts";
import { bounds, compactMesh, type Mesh, surfaceArea, triangleArea, triangleCorners } from "../../lib/geometry/mesh.ts";
import {
  add,
  addScaled,
  cross,
  distance,
  dot,
  pointAt,
  scale,
  sub,
  unit,
  type Vec3,
} from "../../lib/geometry/vector.ts";
import { cpuClock } from "../../lib/lab/running/cpu_clock.ts";
import type { Rgb } from "../../lib/view/palette.ts";
import type { Scene } from "../../lib/view/scene.ts";

export interface Animal extends Mesh {
  name: string;
  extremities: Extremities;
}

export interface Outcome extends Alignment {
  quality: AlignmentQuality;
  /** The mean of both distances before surface registration. */
  startDistance: number;
  cpuSeconds: number;
}

const run = trial(import.meta.url, "align", async (source: Mesh, target: Mesh, options: AlignOptions) => {
  const clock = cpuClock(), alignment = await alignShapes(source, target, options);
  const cpuSeconds = clock(), start = measureAlignment(source, alignment.carried, target);
  return {
    ...alignment,
    quality: measureAlignment(source, alignment.aligned, target),
    startDistance: (start.toTarget + start.fromTarget) / 2,
    cpuSeconds,
  };
});

/** `alignShapes`, measured and kept on disk. */
export function alignPair(source: Mesh, target: Mesh, options: AlignOptions): Promise<Outcome> {
  const [from, to] = [source, target].map(({ positions, triangles }) => ({ positions, triangles }));
  return run(from, to, options);
}

const search = trial(import.meta.url, "skeleton", (mesh: Mesh) => findSkeleton(mesh, { threads: 1 }));

export const skeletonOf = ({ positions, triangles }: Mesh): Promise<MedialMesh> => search({ positions, triangles });

/** The extremities that land nearer to their namesake than to any other, and within a tenth of the target's size. */
export function extremitiesHome(source: Animal, aligned: Mesh, target: Animal): string[] {
  const { size } = bounds(target.positions);
  return EXTREMITIES.filter((name, k) => {
    const landed = pointAt(aligned.positions, source.extremities[name]);
    const gaps = EXTREMITIES.map((other) => distance(landed, pointAt(target.positions, target.extremities[other])));
    return gaps[k] <= Math.min(...gaps, size / 10);
  });
}

/** Whether the nose lands nearer to the target's hind feet than to its fore feet. */
export function backToFront(source: Animal, aligned: Mesh, { positions, extremities }: Animal): boolean {
  const nose = pointAt(aligned.positions, source.extremities.nose);
  const [, ...gaps] = EXTREMITIES.map((name) => distance(nose, pointAt(positions, extremities[name])));
  return gaps[2] + gaps[3] < gaps[0] + gaps[1];
}

/** How far vertices are from the same vertices of `truth`, in percent of its size. The mean is by area. */
export function correspondenceError(aligned: Mesh, truth: Mesh): { meanError: number; worstError: number } {
  const { size } = bounds(truth.positions), area = surfaceArea(truth);
  let meanError = 0, worstError = 0;
  truth.triangles.forEach((v, h) => {
    const error = 100 * distance(pointAt(aligned.positions, v), pointAt(truth.positions, v)) / size;
    meanError += error * triangleArea(truth, h / 3 | 0) / (3 * area);
    worstError = Math.max(worstError, error);
  });
  return { meanError, worstError };
}

/** From an animal's right side, as its feet tell. */
export function sideView({ positions, extremities }: Animal): { front: Vec3; up: Vec3 } {
  const [, leftFore, rightFore, leftHind, rightHind] = EXTREMITIES.map((name) => pointAt(positions, extremities[name]));
  const forward = add(sub(leftFore, leftHind), sub(rightFore, rightHind));
  const up = unit(cross(add(sub(rightFore, leftFore), sub(rightHind, leftHind)), forward));
  return { front: unit(cross(forward, up)), up };
}

/** A leg reaches this share of the way up to the middle of the trunk, and the head this share of the way back to it. */
const LEG = 0.55, HEAD = 0.45;

/** The head and the legs, in the order of `EXTREMITIES`. */
function limbsOf(animal: Animal): LimbCut[] {
  const { up } = sideView(animal), area = surfaceArea(animal);
  let trunk: Vec3 = [0, 0, 0];
  for (let t = 0; t < animal.triangles.length / 3; t++) {
    trunk = addScaled(trunk, triangleCorners(animal, t).reduce(add), triangleArea(animal, t) / (3 * area));
  }
  return EXTREMITIES.map((name, k): LimbCut => {
    const tip = animal.extremities[name], reach = sub(pointAt(animal.positions, tip), trunk);
    const along = k === 0 ? unit(reach) : scale(up, -1);
    return { tip, along, length: (k === 0 ? HEAD : LEG) * dot(reach, along) };
  });
}

/** With the left foreleg bent forward, the right hind leg back, and the neck sideways by half the angle; then displaced. */
export function posed(animal: Animal, degrees: number): Animal {
  const [head, leftFore, , , rightHind] = limbsOf(animal), { front, up } = sideView(animal), forward = cross(up, front);
  const legs = bendLimb(bendLimb(animal, leftFore, forward, degrees), rightHind, scale(forward, -1), degrees);
  return displaced({ ...animal, ...bendLimb(legs, head, front, degrees / 2) });
}

/** One for each extremity; the trunk has two more. */
const LIMB_PAINTS: Rgb[] = [[240, 200, 60], [220, 70, 60], [60, 120, 220], [60, 170, 100], [160, 90, 200]];
const PAINTS: Rgb[] = [...LIMB_PAINTS, [225, 225, 225], [160, 165, 175]];
export const PAINT_KEY = "head yellow; left fore red, right fore blue; left hind green, right hind purple";
const STRIPES = 14;

/** Gives a function that shows any deformation of the source with its limbs coloured and its trunk striped. */
export function painter(source: Animal): (mesh: Mesh) => Scene["parts"] {
  const { front, up } = sideView(source), forward = cross(up, front), { size } = bounds(source.positions);
  const limbs = limbsOf(source);
  const limbOf = new Map(limbs.flatMap((limb, k) => limbVertices(source, limb).vertices.map((v) => [v, k] as const)));
  const groups = PAINTS.map((): number[] => []);
  for (let t = 0; t < source.triangles.length / 3; t++) {
    const corners = pointAt(source.triangles, t), along = dot(forward, triangleCorners(source, t).reduce(add)) / 3;
    groups[limbOf.get(corners[0]) ?? limbs.length + (Math.floor(STRIPES * along / size) & 1)].push(...corners);
  }
  return ({ positions }) =>
    groups.map((group, k) => ({
      ...compactMesh(positions, group),
      name: EXTREMITIES[k] ?? "trunk",
      colour: PAINTS[k],
    }));
}

/** The same animal turned about an oblique axis, enlarged and shifted. */
export function displaced(animal: Animal): Animal {
  const matrix = new Matrix4().makeRotationAxis(new Vector3(1, 2, 3).normalize(), 2).scale(new Vector3(40, 40, 40));
  return { ...animal, positions: transformed(animal.positions, matrix.setPosition(300, -20, 75)) };
}
