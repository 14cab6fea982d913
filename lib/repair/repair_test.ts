import assert from "node:assert/strict";
import * as fc from "fast-check";
import { ShapeError } from "../base/errors.ts";
import type { Progress } from "../base/progress.ts";
import { seededRandom } from "../base/random.ts";
import { joinMeshes, type Mesh, triangleCorners, volumeOf } from "../geometry/mesh.ts";
import { buildBvh } from "../geometry/queries/bvh.ts";
import { rayCaster } from "../geometry/queries/ray_caster.ts";
import { ball, box, mapped, subdivided, torus as ring, triangleKeys } from "../geometry/test_shapes.ts";
import { add, distance, lerp, pointAt, scale, type Vec3 } from "../geometry/vector.ts";
import { degenerateTriangles } from "./degenerate.ts";
import { type LoadedMesh, toSolid } from "./solidify.ts";
import {
  assertFacts,
  assertRefused,
  assertSolid,
  block,
  coil,
  cube,
  facesOf,
  insideOut,
  meshOf,
  moved,
  pointsOf,
  tilt,
  torus,
  unwelded,
} from "./test_solids.ts";

/** Loads, and checks that the result needs no more repair. */
async function stable(mesh: Mesh, repair: boolean) {
  const result = await toSolid(mesh, "shape", { repair }), again = await toSolid(result, "again");
  assert.deepEqual([again.repairs, again.warnings], [[], []]);
  return result;
}
const repaired = (mesh: Mesh) => stable(mesh, true), united = (...parts: Mesh[]) => stable(joinMeshes(parts), false);
const brick = (low: Vec3, sides: Vec3) => mapped(box(...sides), (p) => add(p, add(low, scale(sides, 0.5))));
const keeping = (mesh: Mesh, keep: (corners: Vec3[], t: number) => boolean) =>
  meshOf(pointsOf(mesh), facesOf(mesh).filter((_, t) => keep(triangleCorners(mesh, t), t)));
const assertKeeps = (result: LoadedMesh, sound: Mesh) =>
  assert.ok(triangleKeys(sound).isSubsetOf(triangleKeys(result)));

Deno.test("a sound mesh is left alone", async () => {
  const result = await repaired(block());
  assert.deepEqual([result.triangles, result.original], [block().triangles, undefined]);
});

Deno.test("overlapping parts are united without asking, far from the origin too", async () => {
  const parts = joinMeshes([cube([0, 0, 0], 2), cube([1, 1, 1], 2), insideOut(cube([0.25, 0.25, 0.25], 0.5))]);
  const result = await united(moved(parts, (p) => p.map((x) => x + 1e8)));
  assertFacts(result, { components: 1, cavities: 1, genus: 0, volume: 15 - 0.125, area: 42 + 1.5, warnings: [] }, 1e-6);
  assert.match(result.repairs.at(-1)!, /union of its parts; it moved by 0% .* and 0% at most/);
});

Deno.test("a part buried in overlapping parts is not taken for a cavity", async () => {
  const result = await united(cube([0, 0, 0], 2), cube([1, 1, 1], 2), cube([0.25, 0.25, 0.25], 0.5));
  assertFacts(result, { cavities: 0, volume: 15 });
});

Deno.test("parts that meet face to face become one, even across the rounding of float32", async () => {
  assertFacts(await united(cube([0, 0, 0]), cube([1, 0, 0])), { components: 1, volume: 2, area: 10 });
  const legs = [[0, 0], [1, 4], [6, 1], [6, 4]].map(([x, y]) => brick([x, y, 0], [1, 1, 4]));
  const table = joinMeshes([brick([0, 0, 4], [8, 6, 1]), ...legs]);
  assertFacts(await united(table), { components: 1, genus: 0, volume: 64, warnings: [] });
  const rounded = await united(moved(table, (p) => tilt(p).map(Math.fround)));
  assertFacts(rounded, { components: 1, cavities: 0, genus: 0, volume: 64, warnings: [] }, 1e-5);
});

Deno.test("any bricks on a grid unite to the volume of the cells they cover", async () => {
  const triple = (n: fc.Arbitrary<number>) => fc.tuple(n, n, n);
  const bricks = fc.array(fc.tuple(triple(fc.nat(2)), triple(fc.integer({ min: 1, max: 3 }))), {
    minLength: 2,
    maxLength: 6,
  });
  const check = async (list: [Vec3, Vec3][], isTilted: boolean) => {
    const cells = Array.from({ length: 125 }, (_, i) => [i % 5, i / 5 % 5 | 0, i / 25 | 0]);
    const covered = cells.filter((p) =>
      list.some(([low, sides]) => p.every((x, k) => x >= low[k] && x < low[k] + sides[k]))
    );
    const parts = joinMeshes(list.map(([low, sides]) => brick(low, sides)));
    const result = await toSolid(isTilted ? moved(parts, tilt) : parts, "bricks");
    // Opening a pinch takes a little volume.
    const tolerance = /pinch/.test(result.repairs.join()) ? 5e-3 : 1e-4;
    assertFacts(result, { volume: covered.length, warnings: [] }, tolerance);
  };
  await fc.assert(fc.asyncProperty(bricks, fc.boolean(), check), { seed: 5, numRuns: 40 });
});

Deno.test("a union keeps the triangles that cross nothing, and a speck far from the rest", async () => {
  const speck = cube([4, 0, 0], 0.001),
    result = await united(ball(), mapped(ball(), (p) => add(p, [1.2, 0.1, 0])), speck);
  assertFacts(result, { components: 2, genus: 0, warnings: [] });
  assertKeeps(result, joinMeshes([speck, keeping(ball(), (corners) => corners.every(([x]) => x < 0.3))]));
  assert.deepEqual(degenerateTriangles(result, 1e-6), []);
});

Deno.test("a hairline tunnel and a thin void between parts are filled, and a real tunnel is not", async () => {
  const frame = (gap: number) => [
    brick([0, 0, 0], [10, 5, 1]),
    brick([0, 5 + gap, 0], [10, 5, 1]),
    brick([0.5, 4, 0.1], [4.4, 2, 0.8]),
    brick([5.1, 4, 0.1], [4.4, 2, 0.8]),
  ];
  const result = await united(...frame(0.008));
  assertFacts(result, { components: 1, cavities: 0, genus: 0, warnings: [] });
  assert.match(result.repairs.join(), /removed 1 hairline handle/);
  assertFacts(await united(...frame(0.2)), { genus: 1 });
  const covers = [0, 0.8].map((z) => brick([4, 3.5, z + 0.05], [2, 3, 0.1]));
  assertFacts(await united(...frame(0.008), ...covers), { cavities: 0, genus: 0 });
});

Deno.test("a crack between parts is shut, unless it is wide for them or the file is sound", async () => {
  const layers = (gap: number, height: number) => [
    brick([0, 0, 0], [10, 10, height]),
    brick([0, 0, height + gap], [10, 10, height]),
  ];
  const pegs = [2, 5, 8].map((x) => brick([x, 4, -1], [0.5, 0.5, 4]));
  const result = await united(...layers(0.003, 1), ...pegs);
  assertFacts(result, { components: 1, cavities: 0, genus: 0, volume: 200.3 + 0.75 * 1.997, warnings: [] }, 1e-6);
  assert.match(result.repairs.join(), /shut hairline cracks/);
  assertFacts(await united(...layers(0.02, 1), ...pegs), { genus: 2 });
  assertFacts(await united(...layers(0.003, 0.004), ...pegs), { genus: 2 });
  assertFacts(await united(...layers(0.003, 1)), { components: 2, repairs: [] });
});

Deno.test("faces that weave through each other leave no crack", async () => {
  const random = seededRandom(3), rough = (mesh: Mesh) => moved(mesh, (p) => p.map((x) => x + 1e-3 * random()));
  const layers = [0, 1].map((z) => rough(subdivided(brick([z, z, z], [8, 8, 1]), 3)));
  const result = await united(...layers);
  assertFacts(result, { components: 1, cavities: 0, genus: 0, area: 2 * (160 - 49), warnings: [] }, 1e-3);
});

Deno.test("the thin end of a wedge of air is filled, and that of a wedge of solid is cut off", async () => {
  const depthAt = (mesh: Mesh, x: number, z: number) => rayCaster(buildBvh(mesh))(x, 5, z, 0, 0, 1, 9);
  const base = brick([0, 0, -1], [10, 10, 1]);
  const leaning = moved(brick([1, 1, 0], [8, 8, 1]), ([x, y, z]) => [x, y, z + 0.002 * (x - 2)]);
  const filled = await united(base, leaning);
  assertFacts(filled, { components: 1, cavities: 0, genus: 0, warnings: [] });
  assert.ok(depthAt(filled, 2.5, -0.5) > 1.4 && depthAt(filled, 8, -0.5) < 0.6);
  const blade = moved(brick([9, 1, -0.5], [5, 8, 1]), ([x, y, z]) => [x, y, -0.5 + (z + 0.5) * 0.001 * (14.1 - x)]);
  const pared = await united(base, blade);
  assertFacts(pared, { components: 1, cavities: 0, genus: 0 });
  assert.ok(depthAt(pared, 13.8, -2) === 9 && depthAt(pared, 11, -2) < 2);
});

Deno.test("a surface that passes through itself is cut, and keeps its outside", async () => {
  const result = await repaired(coil());
  assertFacts(result, { components: 1, genus: 1, warnings: [] });
  assertKeeps(result, keeping(coil(), (corners) => corners.every(([x]) => x > 0)));
});

Deno.test("a surface with a small hole is cut where it crosses itself without asking", async () => {
  const mesh = keeping(torus(40), (_, t) => t !== 500);
  mesh.positions[0] = 1.2;
  assert.match((await united(mesh)).repairs.at(-1)!, /^rebuilt the surface as the union/);
});

Deno.test("an open box gets a flat cap, and a warning that says where", async () => {
  const open = keeping(cube([0, 0, 0]), (_, t) => t >= 2), result = await repaired(open);
  assertFacts(result, { triangles: 12, volume: 1 });
  assert.match(
    result.warnings.join(),
    /^the repair moved the surface by 4\d\.?\d?% .* at \(0\.\d+, 0, 0\.\d+\), where it added/,
  );
  assert.deepEqual(triangleKeys(result.original!), triangleKeys(open));
});

Deno.test("a thin wire with many tears and stray flaps stays whole", async () => {
  const wire = ring(0.004, 300, 6), random = seededRandom(2), torn = keeping(wire, () => random() > 0.08);
  const flaps = facesOf(torn).filter(() => random() < 0.02).map(([a, b], i) => [a, b, wire.positions.length / 3 + i]);
  const tips = flaps.map(([a]) => add(pointAt(wire.positions, a), [0.001, 0.002, 0.003]));
  const result = await repaired(meshOf([...pointsOf(wire), ...tips], [...facesOf(torn), ...flaps]));
  assertFacts(result, { components: 1, genus: 1, volume: volumeOf(wire), warnings: [] }, 0.05);
});

Deno.test("parts that a tear leaves hanging by a vertex stay joined", async () => {
  const [low, high] = [0, 1].map((x) => keeping(cube([x, x, x]), (_, t) => t > 0));
  assertFacts(await repaired(unwelded(joinMeshes([low, high]))), { components: 1, genus: 0, volume: 2 }, 1e-4);
});

Deno.test("a long tear that winds round a tube is closed where it is, and not across its bends", async () => {
  const whole = ring(0.1, 160, 8), isTorn = (i: number, j: number) => i < 150 && (j - (i >> 2) + 40) % 8 < 2;
  const result = await repaired(keeping(whole, (_, t) => !isTorn(t >> 4, t >> 1 & 7)));
  assertFacts(result, { components: 1, genus: 1, volume: volumeOf(whole) }, 0.15);
});

Deno.test("a tear right round a tube is bridged", async () => {
  const whole = ring(0.3), sector = (t: number) => t >> 5;
  const cut = keeping(whole, (_, t) => sector(t) !== 0 && sector(t) !== 20), result = await repaired(cut);
  assertFacts(result, { components: 1, genus: 1, volume: volumeOf(whole) }, 1e-3);
  assertKeeps(result, cut);
});

Deno.test("the ends of a pipe's wall are closed, and its bore is not", async () => {
  const wall = (side: number) =>
    keeping(box(side, side, 4), (corners) => new Set(corners.map(([, , z]) => z)).size > 1);
  assertFacts(await repaired(joinMeshes([wall(2), insideOut(wall(1))])), { components: 1, genus: 1, volume: 12 });
});

Deno.test("a relief that dips below its rim is not holed by its cap", async () => {
  const top = keeping(subdivided(box(2, 2, 2), 4), (corners) => corners.every(([, , z]) => z === 1));
  const relief = mapped(
    top,
    ([x, y]) => [x, y, (1 - x * x) * (1 - y * y) * (Math.min(1, 4 * (x * x + y * y)) / 2 - 0.05)],
  );
  const result = await repaired(relief);
  assertFacts(result, { components: 1, genus: 0 });
  assertKeeps(result, relief);
});

Deno.test("a sheet that stands out is given a thickness, and one on the surface is dropped", async () => {
  const sheet = (low: Vec3, width: number) =>
    meshOf([[0, 0, 0], [width, 0, 0], [width, 0.5, 0], [0, 0.5, 0]].map((p) => add(p as Vec3, low)), [[0, 1, 2], [
      0,
      2,
      3,
    ]]);
  const result = await repaired(
    joinMeshes([cube([0, 0, 0]), sheet([0.5, 0.2, 0.5], 1.5), sheet([0.2, 0.2, 1.0001], 0.5)]),
  );
  assertFacts(result, { components: 1, genus: 0, volume: 1 + 0.5 * 0.008, warnings: [] }, 1e-4);
  assert.match(result.repairs.join(), /dropped 1 sheet.*gave 1 sheet a thickness of 0.008/);
});

Deno.test("a wall across the inside, on edges of three faces, is dropped", async () => {
  const left = keeping(cube([0, 0, 0]), (corners) => corners.some(([x]) => x < 1));
  assertFacts(await repaired(unwelded(joinMeshes([left, cube([1, 0, 0])]))), { components: 1, volume: 2, area: 10 });
});

/** Each triangle shrunk, or grown, about its centre. */
function scattered(mesh: Mesh, factor: number): Mesh {
  const soup = unwelded(mesh), points = pointsOf(soup);
  const centre = (v: number) => scale(points.slice(v - v % 3, v - v % 3 + 3).reduce(add), 1 / 3);
  return meshOf(points.map((p, v) => lerp(centre(v), p, factor)), facesOf(soup));
}

Deno.test("loose triangles with narrow gaps are stitched", async () => {
  const whole = torus(16), soup = insideOut(scattered(whole, 0.99));
  const mesh = meshOf([...pointsOf(soup), [9, 9, 9]], facesOf(soup)), result = await repaired(mesh);
  assertFacts(result, { triangles: 512, components: 1, genus: 1, volume: volumeOf(whole), warnings: [] }, 0.01);
  assert.equal(result.sourceVertices.at(-1), -1);
  const gaps = pointsOf(result).map((p) => distance(p, pointAt(mesh.positions, 5)));
  assert.equal(gaps[result.sourceVertices[5]], Math.min(...gaps));
});

Deno.test("patches that share no borders are contoured, thin parts more finely, and closed parts are kept", async () => {
  const wire = mapped(ring(0.02, 150, 8), (p) => add(p, [0, 0, 2])), sound = cube([-3, 0, 0]);
  const result = await repaired(joinMeshes([scattered(ball(), 0.85), scattered(wire, 0.85), sound]));
  assertFacts(result, { components: 3, cavities: 0, genus: 1, volume: 1 + volumeOf(ball()) }, 0.03);
  assert.match(result.repairs.join(), /loose patches from their winding number/);
  assertKeeps(result, sound);
});

Deno.test("a sheet alone cannot be repaired", async () => {
  const sheet = meshOf([[0, 0, 0], [1, 0, 0], [1, 1, 0.01], [0, 1, 0]], [[0, 1, 2], [0, 2, 3]]);
  await assertRefused(() => repaired(sheet), /^shape: cannot be repaired: .* no volume/, ShapeError);
});

Deno.test("any damage is repaired to a solid or refused, the same each time", async () => {
  const mesh = torus(10), vertex = fc.nat(99);
  const edit = fc.tuple(fc.nat(180), fc.nat(6), fc.option(fc.tuple(vertex, vertex, vertex), { freq: 2 }));
  const check = async (edits: [number, number, Vec3 | null][]) => {
    const faces = facesOf(mesh);
    for (const [at, cut, face] of edits) faces.splice(at, cut, ...face ? [face] : []);
    const attempt = () => toSolid(meshOf(pointsOf(mesh), faces), "shape", { repair: true }), result = await attempt();
    assertFacts(result, { volume: volumeOf(mesh) }, 0.3);
    assert.deepEqual(await attempt(), result);
  };
  await fc.assert(fc.asyncProperty(fc.array(edit, { maxLength: 6 }), check), { seed: 6, numRuns: 12 });
});

Deno.test("parts that only a two-sided ribbon joins stay joined", async () => {
  const pair = joinMeshes([cube([0, 0, 0]), cube([1.5, 0, 0])]), ribbon = [[1, 8, 12], [1, 12, 5]];
  const faces = [...facesOf(pair), ...ribbon, ...ribbon.map((face) => face.toReversed())];
  assertFacts(await repaired(meshOf(pointsOf(pair), faces)), { components: 1, genus: 0, volume: 2 }, 1e-3);
});

/** Each fault is made at a face, with the help of a vertex. */
const DAMAGE: Record<string, (points: Vec3[], faces: number[][], t: number, v: number) => unknown> = {
  tear: (_, faces, t, v) => faces.splice(t, 1 + v % 5),
  double: (_, faces, t, v) => faces.push(...faces.slice(t, t + 1 + v % 5)),
  doubleTurned: (_, faces, t, v) => faces.push(...faces.slice(t, t + 1 + v % 5).map((face) => face.toReversed())),
  turn: (_, faces, t) => faces[t].reverse(),
  flap: (_, faces, t, v) => faces.push([faces[t][0], faces[t][1], v]),
  pinch: (_, faces, t, v) =>
    faces.splice(0, Infinity, ...faces.map((face) => face.map((u) => u === v ? faces[t][0] : u))),
  touch: (points, faces, t, v) => points[v] = points[faces[t][0]],
  flatten: (points, faces, t) => faces[t].forEach((u) => points[u] = [points[u][0], points[u][1], 0]),
};

Deno.test("any shape that is torn, doubled and pinched is repaired to a solid that needs no more repair", async () => {
  const shapes = [
    torus(8),
    ball(2),
    subdivided(block()),
    joinMeshes([subdivided(cube([0, 0, 0], 2)), subdivided(cube([1, 1, 0], 2))]),
  ];
  const fault = fc.tuple(fc.constantFrom(...Object.keys(DAMAGE)), fc.nat(999), fc.nat(999));
  const check = async (shape: number, faults: [string, number, number][], isTilted: boolean) => {
    const points = pointsOf(shapes[shape]), faces = facesOf(shapes[shape]);
    for (const [kind, t, v] of faults) DAMAGE[kind](points, faces, t % faces.length, v % points.length);
    const result = await repaired(meshOf(isTilted ? points.map(tilt) : points, faces));
    assertSolid({ ...result, warnings: [] });
  };
  const property = fc.asyncProperty(
    fc.nat(shapes.length - 1),
    fc.array(fault, { minLength: 1, maxLength: 12 }),
    fc.boolean(),
    check,
  );
  await fc.assert(property, { seed: 7, numRuns: 20 });
});

Deno.test("repair reports rising progress, and stops wherever it is cancelled", async () => {
  const mesh = joinMeshes([keeping(ball(2), (_, t) => t > 20), cube([0, 0, 0])]), seen: Progress[] = [];
  await toSolid(mesh, "shape", { repair: true, onProgress: (progress) => seen.push(progress) });
  assert.ok(
    seen.every(({ stage, fraction }, i) => stage === "repair" && fraction >= (seen[i - 1]?.fraction ?? 0) - 1e-9),
  );
  assert.equal(seen.at(-1)!.fraction, 1);
  for (const at of [0, 0.1, 0.6, 0.95]) {
    const controller = new AbortController(), reason = new Error("enough");
    const onProgress = ({ fraction }: Progress) => fraction >= at && controller.abort(reason);
    await assert.rejects(toSolid(mesh, "shape", { repair: true, onProgress, signal: controller.signal }), reason);
  }
});
