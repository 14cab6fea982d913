import assert from "node:assert/strict";
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { joinMeshes } from "../../geometry/mesh.ts";
import { solidOf } from "../../geometry/solid.ts";
import { ball, box, hollowBall, mapped, torus } from "../../geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { type Lattice, latticeOf } from "./lattice.ts";
import { carry } from "./skeleton_step.ts";
import { placeOf, placesOf } from "./springs.ts";

function pieces({ positions, material: { edges } }: Lattice) {
  const sets = new DisjointSets(positions.length / 3);
  let count = positions.length / 3;
  for (let i = 0; i < edges.length; i += 2) count -= +sets.union(edges[i], edges[i + 1]);
  return count;
}

const go = () => Promise.resolve();
const bar = box(1, 0.2, 0.2), bars = joinMeshes([bar, mapped(bar, ([x, y, z]) => [x, y + 0.201, z])]);
const line = (y: number) => Array.from({ length: 21 }, (_, i): Vec3 => [0.045 * (i - 10), y, 0]);

Deno.test("each vertex is a convex mean of a tetrahedron's nodes, and a solid is one piece", () => {
  for (const mesh of [ball(), torus(), box(1, 1, 0.01), hollowBall()]) {
    const lattice = latticeOf(solidOf(mesh), 400);
    lattice.vertices.forEach((stencil, v) => {
      assert.ok(distance(placeOf(stencil, lattice.positions), pointAt(mesh.positions, v)) < 1e-12);
      assert.ok(stencil.weights.every((weight) => weight > -1e-9));
    });
    assert.equal(pieces(lattice), 1);
  }
});

Deno.test("the lattice fills the inside, and neither a hole nor the outside", () => {
  assert.ok(latticeOf(solidOf(ball()), 400).locate([0, 0, 0]));
  const ring = latticeOf(solidOf(torus()), 400);
  assert.equal(ring.locate([0, 0, 0]), undefined);
  assert.equal(ring.locate([40, 0, 0]), undefined);
});

Deno.test("bars far closer than a cube's side are not glued: one turns away and the other stays", async () => {
  const lattice = latticeOf(solidOf(bars), 400), turn = ([x, y, z]: Vec3): Vec3 => [-y - 1, x, z];
  assert.equal(pieces(lattice), 2);
  const nodes = await carry(lattice, line(0).map((from) => ({ from, to: turn(from), weight: 0.045 })), go);
  const moved = placesOf(lattice.vertices, nodes);
  for (let v = 0; v < 16; v++) {
    const before = pointAt(bars.positions, v);
    assert.ok(
      distance(pointAt(moved, v), v < 8 ? turn(before) : before) < (v < 8 ? 0.02 : 1e-6),
      `vertex ${v} is at ${pointAt(moved, v)}`,
    );
  }
});
