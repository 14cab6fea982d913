import assert from "node:assert/strict";
import { OptionError, ShapeError } from "../../base/errors.ts";
import { bendLimb } from "../../../experiments/helpers/bend_limb.ts";
import { EXTREMITIES, quadruped } from "../../examples/quadruped.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import { bounds, type Mesh } from "../../geometry/mesh.ts";
import { box, capsule, mapped, torus } from "../../geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { alignShapes } from "./align.ts";
import { measureAlignment } from "./quality.ts";

const wires = (points: number[][], edges: number[]): MedialMesh => ({
  positions: Float64Array.from(points.flat()),
  radii: new Float64Array(points.length).fill(0.1),
  edges: Uint32Array.from(edges),
  faces: new Uint32Array(),
});

/** The quadruped's centre lines. Vertex 3 ends the head, and 7, 11, 15 and 19 the legs. */
function centreLines(leg: (k: number, p: Vec3) => Vec3 = (_, p) => p) {
  const points = [[-0.7, 0, 0], [0.7, 0, 0], [1.4, 0.7, 0], [1.85, 0.6, 0]], edges = [0, 1, 1, 2, 2, 3];
  [[0.7, -0.26], [0.7, 0.26], [-0.7, -0.26], [-0.7, 0.26]].forEach(([x, z], k) => {
    [-0.5, -0.75, -1, -1.3].forEach((y, i) => {
      edges.push(i === 0 ? +(x > 0) : points.length - 1, points.length);
      points.push(leg(k, [x, y, z]));
    });
  });
  return wires(points, edges);
}

/** The mean and the largest distance between vertices of the same number, in percent of the size. */
function errors(found: Mesh, truth: Mesh) {
  const { size } = bounds(truth.positions), count = truth.positions.length / 3;
  const all = Array.from(
    { length: count },
    (_, v) => distance(pointAt(found.positions, v), pointAt(truth.positions, v)),
  );
  return { mean: 100 * all.reduce((a, b) => a + b) / count / size, worst: 100 * Math.max(...all) / size };
}

const elsewhere = ([x, y, z]: Vec3): Vec3 => [5e4 + 300 * (0.6 * y - 0.8 * z), 300 * (0.8 * y + 0.6 * z), 300 * x - 7];
const moved = (skeleton: MedialMesh, map: (p: Vec3) => Vec3): MedialMesh => ({
  ...skeleton,
  positions: mapped({ ...skeleton, triangles: skeleton.faces }, map).positions,
});
const animal = await quadruped();

Deno.test("the skeleton step recovers forelegs swung opposite ways, in other axes, scale and position", async () => {
  let posed: Mesh = animal;
  for (const [name, side] of [["left fore", 1], ["right fore", -1]] as const) {
    posed = bendLimb(posed, { tip: animal.extremities[name], along: [0, -1, 0], length: 0.9 }, [side, 0, 0], 80);
  }
  const lines = centreLines((k, [x, y, z]) => {
    const angle = 80 * Math.PI / 180, radius = 0.45 / angle, s = -0.5 - y;
    const turn = Math.min(s, 0.45) / radius, rest = Math.max(0, s - 0.45);
    const out = radius * (1 - Math.cos(turn)) + rest * Math.sin(turn);
    return k > 1 ? [x, y, z] : [x + (k ? -out : out), -0.5 - radius * Math.sin(turn) - rest * Math.cos(turn), z];
  });
  const target = mapped(posed, elsewhere);
  const result = await alignShapes(animal, target, { skeletons: [centreLines(), moved(lines, elsewhere)] });
  assert.deepEqual(result.limbs.toSorted(([a], [b]) => a - b), [[3, 3], [7, 7], [11, 11], [15, 15], [19, 19]]);
  assert.deepEqual(result.warnings, []);
  const [placed, carried, aligned] = [result.placed, result.carried, result.aligned].map((mesh) =>
    errors(mesh, target)
  );
  assert.ok(placed.worst > 15 && carried.worst < 5, JSON.stringify({ placed, carried }));
  assert.ok(aligned.mean < 0.7 && aligned.worst < 3, JSON.stringify(aligned));
  const foot = elsewhere(pointAt(lines.positions, 7));
  assert.ok(distance(pointAt(result.skeleton!.positions, 7), foot) < 0.05 * 300);
  const { toTarget, fromTarget, flipped } = measureAlignment(animal, result.aligned, target);
  assert.ok(Math.max(toTarget, fromTarget) < 0.05 && flipped < 10, `${[toTarget, fromTarget, flipped]}`);
});

Deno.test("a shape on a copy of itself is left undistorted", async () => {
  const target = mapped(animal, elsewhere), { aligned } = await alignShapes(animal, target, { skeletons: false });
  const { angleDistortion, areaDistortion } = measureAlignment(animal, aligned, target);
  assert.ok(Math.max(angleDistortion, areaDistortion) < 0.04, `${[angleDistortion, areaDistortion]}`);
  assert.ok(errors(aligned, target).worst < 0.5);
});

Deno.test("head goes to head and each leg to its leg on another build, whatever the units", async () => {
  const other = await quadruped({ legs: 1, girth: 0.46, neck: 0.3 });
  const { aligned, carried, placed, skeleton } = await alignShapes(animal, other, { skeletons: false });
  for (const name of EXTREMITIES) {
    const landed = pointAt(aligned.positions, animal.extremities[name]);
    assert.ok(distance(landed, pointAt(other.positions, other.extremities[name])) < 0.12, name);
  }
  assert.ok(errors(carried, placed).worst < 1e-9 && skeleton === undefined);
  const small = (p: Vec3) => p.map((x) => 1e-6 * (x + 3)) as Vec3, large = (p: Vec3) => p.map((x) => 1e6 * x) as Vec3;
  const again = await alignShapes(mapped(animal, large), mapped(other, small), { skeletons: false });
  assert.ok(errors(again.aligned, mapped(aligned, small)).worst < 0.05);
});

Deno.test("a symmetric shape is reported as ambiguous, and landmarks settle it", async () => {
  const bar = box(1, 2, 4), turned = mapped(bar, ([x, y, z]) => [-x, y, -z]);
  assert.match((await alignShapes(bar, bar, { skeletons: false })).warnings.join(), /turned another way/);
  const { aligned, warnings } = await alignShapes(bar, bar, { skeletons: false, landmarks: [[0, 5], [7, 2], [1, 4]] });
  assert.deepEqual(warnings, []);
  assert.ok(errors(aligned, turned).worst < 0.3);
});

Deno.test("skeletons without limbs, and shapes of different topology, are reported", async () => {
  const { limbs, warnings } = await alignShapes(capsule(2), torus(), {
    skeletons: [wires([[0, 0, 0]], []), wires([[1, 0, 0]], [])],
  });
  assert.deepEqual(limbs, []);
  assert.match(warnings.join("\n"), /differ in topology[^]*no limbs of the two skeletons match/);
});

Deno.test("bad input is refused, and a call can be cancelled", async () => {
  const cube = box(), dot = wires([[0, 0, 0]], []);
  const refused = (options: object, name: string, message: RegExp, source = cube) =>
    assert.rejects(alignShapes(source, cube, options), { name, message });
  await refused({ stiffness: 1 }, OptionError.name, /unknown option stiffness/);
  await refused({ skeletons: [dot] }, OptionError.name, /skeletons must be/);
  await refused({ skeletons: null }, OptionError.name, /skeletons must be/);
  await refused({ landmarks: [0, 1] }, OptionError.name, /landmarks\[0\] must be a list of length 2/);
  await refused({ landmarks: [[0, 8]] }, OptionError.name, /target vertex must be a whole number from 0 to 7/);
  await refused({ landmarks: [[0, 1], [0, 2]] }, OptionError.name, /different places/);
  await refused({ skeletons: [dot, wires([[3, 0, 0]], [])] }, ShapeError.name, /outside the target/);
  await refused({}, ShapeError.name, /not closed/, { ...cube, triangles: cube.triangles.slice(3) });
  const controller = new AbortController(), onProgress = () => controller.abort();
  await refused({ skeletons: false, signal: controller.signal, onProgress }, "AbortError", /abort/);
});
