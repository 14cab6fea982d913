import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { homology } from "../../geometry/homology.ts";
import { type MedialMesh, simplices } from "../../geometry/medial_mesh.ts";
import { joinMeshes, type Mesh, surfaceArea } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface } from "../../geometry/queries/bvh_queries.ts";
import { clearance, solidOf } from "../../geometry/solid.ts";
import { ball, box, mapped, torus, tossed } from "../../geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { Stages } from "../stages.ts";
import { lBlock } from "../test_prisms.ts";
import { Features } from "./features.ts";
import { featureAxis } from "./matfp.ts";

const axisOf = (mesh: Mesh) => featureAxis(solidOf(mesh), new Stages());
const sheetsOf = ({ positions, faces }: MedialMesh): Mesh => ({ positions, triangles: faces });
const ballsOf = ({ positions, radii }: MedialMesh) =>
  Array.from(radii, (radius, v) => ({ p: pointAt(positions, v), radius }));

/** The length of the edges between spheres of no radius that lie along an axis. */
function sharpLength(axis: MedialMesh) {
  const balls = ballsOf(axis);
  return simplices(axis.edges, 2).map((edge) => edge.map((v) => balls[v]))
    .filter(([a, b]) => a.radius === 0 && b.radius === 0 && a.p.filter((x, k) => x !== b.p[k]).length === 1)
    .reduce((sum, [a, b]) => sum + distance(a.p, b.p), 0);
}

/** Every ball has its radius from two of the walls whose distances are given. */
function assertMedial(axis: MedialMesh, wallsFrom: (p: Vec3) => number[]) {
  for (const { p, radius } of ballsOf(axis)) {
    const [first, second] = wallsFrom(p).sort((a, b) => a - b);
    assert(
      Math.abs(first - radius) < 2e-4 && second - radius < 2e-4 + 0.02 * radius,
      `${p} ${radius} ${first} ${second}`,
    );
  }
}

Deno.test("features are told apart by their angle, however long the triangles", () => {
  const long = tossed(mapped(lBlock(), ([x, y, z]) => [x, y, 100 * z]), seededRandom(1));
  const counts = [box(), lBlock(), long, ball(3)].map((mesh) => new Features(solidOf(mesh)));
  assert.deepEqual(counts.map(({ sharp, concave }) => [sharp.length, concave.length]), [[12, 0], [17, 1], [17, 1], [
    0,
    0,
  ]]);
});

Deno.test("a cube's axis is the twelve triangles from its edges to its centre", async () => {
  const axis = await axisOf(box()), balls = ballsOf(axis);
  assertMedial(axis, (p) => p.flatMap((x) => [0.5 - x, 0.5 + x]));
  assert.deepEqual(homology(axis).betti, [1, 0, 0]);
  assert.equal(balls.filter(({ p }) => p.every((x) => Math.abs(x) === 0.5)).length, 8);
  assert(balls.some(({ p }) => Math.hypot(...p) < 0.01));
  assert(Math.abs(sharpLength(axis) - 12) < 1e-9, `${sharpLength(axis)}`);
  const area = surfaceArea(sheetsOf(axis));
  assert(Math.abs(area / (3 * Math.SQRT2) - 1) < 0.03, `${area}`);
});

Deno.test("an L-block's axis keeps its sharp edges, and bends round its concave one on parabolas", async () => {
  const mesh = mapped(lBlock(), ([x, y, z]) => [(x - 1) / 2, (y - 1) / 2, (z - 0.5) / 2]), axis = await axisOf(mesh);
  const toNotch = (x: number, y: number) => Math.hypot(Math.min(x, 0), Math.min(y, 0));
  assertMedial(axis, ([x, y, z]) => [0.5 - x, 0.5 + x, 0.5 - y, 0.5 + y, 0.25 - z, 0.25 + z, toNotch(x, y)]);
  assert.deepEqual(homology(axis).betti, [1, 0, 0]);
  assert(Math.abs(sharpLength(axis) - 10.5) < 1e-9, `${sharpLength(axis)}`);
  // The balls that touch the concave edge and the top: z = 1/4 − r at a distance r from the edge.
  const bvh = buildBvh(sheetsOf(axis));
  for (const r of [0.03, 0.1, 0.2]) {
    for (const turn of [0.2, 0.8, 1.4]) {
      const away = distanceToSurface(bvh, -r * Math.cos(turn), -r * Math.sin(turn), 0.25 - r);
      assert(away < 0.02 * r + 1e-3, `${r} ${turn} ${away}`);
    }
  }
});

Deno.test("a ring keeps its loop, and a ball beside it keeps a piece of its own", async () => {
  const ring = mapped(torus(0.2), ([x, y, z]) => [x / 2.4, y / 2.4, z / 2.4]);
  const mesh = joinMeshes([ring, mapped(ball(), ([x, y, z]) => [x / 8, y / 8, z / 8])]),
    axis = await axisOf(mesh),
    solid = solidOf(mesh);
  assert.deepEqual(homology(axis).betti, [2, 1, 0]);
  for (const { p, radius } of ballsOf(axis)) assert(Math.abs(clearance(solid, p) - radius) < 2e-4);
});
