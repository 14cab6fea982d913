import assert from "node:assert/strict";
import { seededRandom } from "../../base/random.ts";
import { Complex } from "../../geometry/complex.ts";
import { homology } from "../../geometry/homology.ts";
import { type MedialMesh, simplexOf, simplices } from "../../geometry/medial_mesh.ts";
import { ball } from "../../geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { encodeSkeleton } from "../write_skeleton.ts";
import { collapseToForest } from "./collapse.ts";

/** Balls are x, y, z and a radius; those left out are 0 and 0.05. */
function skeletonOf(balls: number[][], elements: number[][]): MedialMesh {
  return new Complex([...balls.map((_, v) => [v]), ...elements.map((element) => simplexOf(...element))]).toMesh({
    positions: Float64Array.from(balls.flatMap(([x, y, z = 0]) => [x, y, z])),
    radii: Float64Array.from(balls, ([, , , radius = 0.05]) => radius),
  });
}

/** The faces of a grid whose vertices are numbered column by column. */
function gridFaces(columns: number, rows: number, wrap: number = Infinity): number[][] {
  return Array.from({ length: columns * rows }, (_, k) => {
    const a = Math.floor(k / rows) * (rows + 1) + k % rows, b = (a + rows + 1) % wrap;
    return [[a, b, b + 1], [a, b + 1, a + 1]];
  }).flat();
}

const gridPoints = (columns: number, rows: number): number[][] =>
  Array.from({ length: (columns + 1) * (rows + 1) }, (_, v) => [Math.floor(v / (rows + 1)), v % (rows + 1)]);

/** The file read back, once it is seen to be what MorphIO takes: one soma, no type 0, short numbers and parents first. */
function exported(skeleton: MedialMesh) {
  const { text, warnings } = encodeSkeleton(skeleton, "swc"), lines = text.trim().split("\n").slice(1);
  const rows = lines.map((line, i) => {
    const [id, type, x, y, z, radius, parent] = line.split(" ").map(Number);
    assert.deepEqual([id, type], [i + 1, i === 0 ? 1 : 3]);
    assert.ok(parent < id && Number.isFinite(x + y + z + radius), line);
    assert.ok(line.split(" ").every(({ length }) => length <= 20), line);
    return { id, point: [x, y, z] as Vec3, radius, parent };
  });
  const steps = rows.filter(({ parent }) => parent > 0).map((row) => distance(row.point, rows[row.parent - 1].point));
  const tips = rows.filter(({ id, parent }) => rows.filter((row) => row.parent === id).length + +(parent > 0) === 1);
  return {
    lines,
    rows,
    warnings,
    length: steps.reduce((sum, step) => sum + step, 0),
    tips: tips.map(({ point }) => point.join(" ")).sort(),
    loops: collapseToForest(skeleton).loops,
  };
}

Deno.test("SWC keeps a tree, with the soma at its largest ball and a point where each branch leaves that", () => {
  const balls = [[0.1 + 0.2, 0, 0, 0.25], [1, 0, 0, 0.25], [2, 0, 0, 0.5], [2, 2, 0, 0.25]];
  const { lines, warnings } = exported(skeletonOf(balls, [[0, 1], [1, 2], [2, 3]]));
  assert.deepEqual(lines, [
    "1 1 2 0 0 0.5 -1",
    "2 3 1.5 0 0 0.375 1",
    "3 3 1 0 0 0.25 2",
    "4 3 2 0.5 0 0.4375 1",
    "5 3 2 2 0 0.25 4",
    "6 3 0.30000000000000004 0 0 0.25 3",
  ]);
  assert.deepEqual(warnings, []);
});

Deno.test("further pieces are dendrites without a parent", () => {
  const { lines, warnings } = exported(skeletonOf([[0, 0], [1, 0], [5, 5, 5, 1]], [[0, 1]]));
  assert.deepEqual(lines, ["1 1 5 5 5 1 -1", "2 3 0 0 0 0.05 -1", "3 3 1 0 0 0.05 2"]);
  assert.match(warnings.join(), /one soma: 1 other piece/);
});

Deno.test("a plate becomes its midline with a fork to the corners, however it is triangulated", () => {
  const coarse = skeletonOf([[0, 0], [0, 2], [8, 0], [8, 2]], gridFaces(1, 1));
  for (const plate of [coarse, skeletonOf(gridPoints(8, 2), gridFaces(8, 2))]) {
    const { rows, tips, length, warnings } = exported(plate);
    assert.deepEqual(tips, ["0 0 0", "0 2 0", "8 0 0", "8 2 0"]);
    assert.ok(Math.abs(length / (6 + 4 * Math.SQRT2) - 1) < 0.15, `${length}`);
    assert.ok(rows.every(({ point: [x, y] }) => x < 2 || x > 6 || Math.abs(y - 1) < 0.34));
    assert.deepEqual(warnings, [`SWC holds only trees: collapsed ${plate.faces.length / 3} faces to curves`]);
  }
});

Deno.test("a palm joins its wrist to every finger, with radii between those of its corners", () => {
  const palm = gridPoints(2, 2).map(([x, y]) => [x, y, 0, 0.3 - 0.05 * y]);
  const limbs = [[1, -2, 0, 0.4], [0, 4], [1, 4], [2, 4]];
  const { rows, tips } = exported(
    skeletonOf([...palm, ...limbs], [...gridFaces(2, 2), [3, 9], [2, 10], [5, 11], [8, 12]]),
  );
  for (const tip of ["1 -2 0", "0 4 0", "1 4 0", "2 4 0"]) assert.ok(tips.includes(tip), tip);
  assert.equal(rows.filter(({ parent }) => parent < 0).length, 1);
  const inPalm = rows.filter(({ point: [, y] }) => y >= 0 && y <= 2);
  assert.ok(inPalm.some(({ point }) => distance(point, [1, 1, 0]) < 0.2));
  for (const { point, radius } of inPalm) assert.ok(Math.abs(radius - (0.3 - 0.05 * point[1])) < 1e-11);
});

Deno.test("a loop of curves is named without its stem, and loses one edge", () => {
  const balls = [[-1, 0, 0, 1], [0, 0], [1, 0], [1, 1], [0, 1]];
  const { loops, length } = exported(skeletonOf(balls, [[0, 1], [1, 2], [2, 3], [3, 4], [4, 1]]));
  assert.deepEqual([loops.map((loop) => loop.toSorted()), length], [[[1, 2, 3, 4]], 4]);
});

Deno.test("a washer becomes one open ring", () => {
  const balls = gridPoints(15, 1).map(([i, j]) => [Math.cos, Math.sin].map((f) => (2 + j) * f(i * Math.PI / 8)));
  const { rows, tips, length, loops } = exported(skeletonOf(balls, gridFaces(16, 1, 32)));
  assert.deepEqual([tips.length, loops.length, new Set(loops[0].map((v) => v >> 1)).size], [2, 1, 16]);
  assert.ok(rows.every(({ point }) => Math.abs(Math.hypot(...point) - 2.45) < 0.2));
  assert.ok(Math.abs(length / (2 * Math.PI * 2.45) - 1) < 0.1, `${length}`);
});

Deno.test("many loops make one warning", () => {
  const edges = gridFaces(5, 4).flatMap(([a, b, c]) => [[a, b], [b, c], [a, c]]);
  const { warnings } = exported(skeletonOf(gridPoints(5, 4), edges));
  assert.equal(warnings.length, 1);
  assert.match(warnings[0], /dropped 40 edges to cut 40 loops, the first through vertices \d+, /);
});

Deno.test("a closed sheet has no loop, and its tree comes near all of it", () => {
  const { positions, triangles } = ball(2);
  const points = Array.from({ length: positions.length / 3 }, (_, v) => pointAt(positions, v));
  const { rows, loops } = exported(skeletonOf(points, simplices(triangles, 3).map((face) => [...face])));
  assert.deepEqual(loops, []);
  assert.ok(points.every((p) => rows.some(({ point }) => distance(p, point) < 0.8)));
});

Deno.test("any skeleton gives a tree for each piece and a closed walk for each loop, and keeps its curves' vertices", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const random = seededRandom(seed), balls = gridPoints(5, 4).map(([x, y]) => [x, y, random(), random() / 4]);
    const elements = gridFaces(5, 4).flatMap((face) => random() < 0.4 ? [face] : random() < 0.5 ? [face.slice(1)] : []);
    const skeleton = skeletonOf(balls, elements), complex = new Complex(elements.map((e) => simplexOf(...e)));
    const { rows, loops } = exported(skeleton), roots = rows.filter(({ parent }) => parent < 0);
    assert.deepEqual([roots.length, loops.length], homology(skeleton).betti.slice(0, 2));
    for (const loop of loops) {
      assert.ok(loop.length > 2 && loop.every((v, i) => complex.has(simplexOf(v, loop.at(i - 1)!))));
    }
    for (const v of complex.elements().filter(({ length }) => length === 2).flat()) {
      assert.ok(rows.some(({ point }) => distance(point, pointAt(skeleton.positions, v)) < 1e-11));
    }
  }
});
