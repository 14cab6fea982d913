import assert from "node:assert/strict";
import { ShapeError } from "../base/errors.ts";
import { joinMeshes } from "../geometry/mesh.ts";
import { ball, box, capsule, mapped } from "../geometry/test_shapes.ts";
import { scale } from "../geometry/vector.ts";
import { scoreMedialMesh } from "./medial_method.ts";

/** Radius 10, round the segment from x = 60 to 140 at y = 50. */
const SHAPE = mapped(capsule(), ([x, y, z]) => [100 + 10 * x, 50 + 10 * y, 10 * z]);

const cone = (positions: number[], radius: number) => ({
  positions: Float64Array.from(positions),
  radii: Float64Array.of(radius, radius),
  edges: Uint32Array.of(0, 1),
  faces: new Uint32Array(),
});

Deno.test("a cone is counted, and its grid error is the surface's distance from the exact capsule", async () => {
  const { counts, reconstruction, gridError, warnings } = await scoreMedialMesh(
    SHAPE,
    cone([60, 50, 0, 140, 50, 0], 10),
  );
  assert.deepEqual([counts, warnings], [{ v: 2, e: 1, f: 0, d: 3, c: 8 }, []]);
  const { positions: p, triangles } = reconstruction!;
  let sum = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    const [x, y, z] = [0, 1, 2].map((k) => [0, 1, 2].reduce((s, i) => s + p[3 * triangles[h + i] + k] / 3, 0));
    sum += Math.abs(Math.hypot(Math.max(Math.abs(x - 100) - 40, 0), y - 50, z) - 10);
  }
  // The shape is 100 long, so distances are percent.
  const mean = 3 * sum / triangles.length;
  assert(mean < 0.01 && gridError! > 0.6 * mean && gridError! < 1.4 * mean, `${gridError} against ${mean}`);
});

Deno.test("normalised coordinates are moved back, with a warning", async () => {
  const bar = mapped(box(100, 20, 20), ([x, y, z]) => [100 + x, 50 + y, z]), diagonal = Math.hypot(100, 20, 20);
  for (
    const [medial, said] of [
      [cone([-0.8, 0, 0, 0.8, 0, 0], 0.2), /\[-1, 1\]/],
      [cone([-4, 0, 0, 4, 0, 0], 1), /\[-5, 5\]/],
      [cone([0.1, 0.1, 0.1, 0.9, 0.1, 0.1], 0.1), /corner of \[0, 1\]/],
      [cone([-40 / diagonal, 0, 0, 40 / diagonal, 0, 0], 10 / diagonal), /centred and scaled to a diagonal/],
    ] as const
  ) {
    const { skeleton, warnings } = await scoreMedialMesh(bar, medial);
    assert.match(warnings![0], said);
    assert(Math.abs(skeleton!.positions[3] - 140) < 1e-9 && Math.abs(skeleton!.radii[0] - 10) < 1e-9);
  }
});

Deno.test("another shape's axis, specks inside, and bad radii are refused", async () => {
  const [across, along] = [[100, 20, 30, 100, 80, 30], [60, 50, 0, 140, 50, 0]];
  for (const medial of [cone(across, 10), cone(along, 0.001), cone(along, -1), cone(along, NaN)]) {
    await assert.rejects(scoreMedialMesh(SHAPE, medial), ShapeError);
  }
});

Deno.test("a plate thinner than the grid's cells is rebuilt, and a rod that slips through them is reported", async () => {
  const corners = [-0.5, -0.5, 0, 0.5, -0.5, 0, 0.5, 0.5, 0, -0.5, 0.5, 0],
    sheet = {
      positions: Float64Array.from(corners, (x) => 0.999 * x),
      radii: new Float64Array(4).fill(5e-4),
      edges: Uint32Array.of(0, 1, 1, 2, 2, 3, 0, 3, 0, 2),
      faces: Uint32Array.of(0, 1, 2, 0, 2, 3),
    };
  const plate = await scoreMedialMesh(box(1, 1, 1e-3), sheet);
  assert(plate.gridError! < 0.01 && plate.warnings!.length === 0, `${plate.gridError}`);
  const shape = joinMeshes([
    mapped(ball(), (p) => scale(p, 0.1)),
    mapped(box(1, 1e-3, 1e-3), ([x, y, z]) => [x + 0.7, y + 1e-3, z]),
  ]);
  const axis = {
    positions: Float64Array.of(0, 0, 0, 0.201, 1e-3, 0, 1.199, 1e-3, 0),
    radii: Float64Array.of(0.1, 5e-4, 5e-4),
    edges: Uint32Array.of(1, 2),
    faces: new Uint32Array(),
  };
  assert.match((await scoreMedialMesh(shape, axis)).warnings![0], /thin parts slipped through/);
});
