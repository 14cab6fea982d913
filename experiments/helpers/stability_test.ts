import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { testInFolder } from "../../lib/cli/test_runs.ts";
import { measure } from "../../lib/diagram/metrics.ts";
import type { MedialMesh } from "../../lib/geometry/medial_mesh.ts";
import { bounds, volumeOf } from "../../lib/geometry/mesh.ts";
import { ball, box, mapped, subdivided, triangleKeys } from "../../lib/geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../../lib/geometry/vector.ts";
import { defaultPlaces, sha256 } from "../../lib/lab/places.ts";
import { obtainMesh } from "../../lib/lab/shapes/download.ts";
import { fetchFromArchives } from "./archives.ts";
import { skeletonDistance } from "./skeleton_distance.ts";
import { betweenPoses, mirrored, remeshed, rotated, roughened } from "./variants.ts";

const skeletonOf = (points: Vec3[], edges: number[] = [], faces: number[] = []): MedialMesh => ({
  positions: Float64Array.from(points.flat()),
  radii: new Float64Array(points.length),
  edges: Uint32Array.from(edges),
  faces: Uint32Array.from(faces),
});
const assertNear = (x: number, y: number, within: number = 1e-9) => assert.ok(Math.abs(x - y) < within, `${x}, ${y}`);

Deno.test("the distance between skeletons is the larger mean, whatever their vertices", () => {
  const rod = skeletonOf([[0, 0, 0], [2, 0, 0]], [0, 1]), half = skeletonOf([[0, 0, 0], [1, 0, 0]], [0, 1]);
  assertNear(skeletonDistance(rod, skeletonOf([[0, 0, 0], [0.3, 0, 0], [2, 0, 0]], [0, 1, 1, 2]), 2), 0);
  assertNear(skeletonDistance(rod, half, 2), 12.5);
  assertNear(skeletonDistance(half, rod, 2), 12.5);
  assertNear(skeletonDistance(skeletonOf([[0, 0, 0]]), skeletonOf([[0, 1, 0]]), 2), 50);
  const face = skeletonOf([[0, 0, 0], [2, 0, 0], [1, 1.5, 0]], [0, 1, 0, 2, 1, 2], [0, 1, 2]);
  assertNear(skeletonDistance(rod, face, 2), 25, 0.3);
});

Deno.test("a turn is undone before skeletons are compared", () => {
  const { mesh, ...way } = rotated(box(1, 2, 3), 1), ends = (of: Float64Array) => [pointAt(of, 0), pointAt(of, 1)];
  const [before, after] = [box(1, 2, 3), mesh].map(({ positions }) => skeletonOf(ends(positions), [0, 1]));
  assertNear(volumeOf(mesh), volumeOf(box(1, 2, 3)));
  assertNear(skeletonDistance(before, after, 3, way), 0);
  assert.ok(skeletonDistance(before, after, 3) > 1);
});

Deno.test("remeshing and noise change every triangle, and the shape only a little", async () => {
  const shape = ball(), keys = triangleKeys(shape);
  for (const { mesh } of [await remeshed(shape, 24), roughened(shape, 1)]) {
    assert.ok(triangleKeys(mesh).isDisjointFrom(keys));
    assert.ok(measure(shape, mesh).hausdorff < 1);
  }
});

Deno.test("only a symmetric shape has a mirror", () => {
  const wedge = mapped(box(), ([x, y, z]) => [x + y / 2, y, z + 5]), { min, max } = bounds(wedge.positions);
  assert.deepEqual(mirrored(wedge)!.there([1, 2, min[2]]), [1, 2, max[2]]);
  assert.equal(mirrored(mapped(wedge, ([x, y, z]) => [x, y, z + x / 2])), undefined);
});

Deno.test("a point inside follows a bend, and comes back", () => {
  const bend = ([x, y, z]: Vec3): Vec3 => [(3 + y) * Math.sin(x / 3), (3 + y) * Math.cos(x / 3), z];
  const rest = subdivided(box(4, 0.4, 0.4), 4), { there, back } = betweenPoses(rest, mapped(rest, bend));
  const inside = box(3, 0.1, 0.1).positions;
  for (const p of [pointAt(inside, 0), pointAt(inside, 7)]) {
    assertNear(distance(there(p), bend(p)), 0, 0.02);
    assertNear(distance(back(bend(p)), p), 0, 0.02);
  }
});

function tarOf(members: Record<string, string>): Uint8Array {
  const blocks = Object.entries(members).map(([name, text]) =>
    (name.padEnd(124, "\0") + text.length.toString(8).padStart(11, "0")).padEnd(512, "\0") +
    text.padEnd(512 * Math.ceil(text.length / 512), "\0")
  );
  return new TextEncoder().encode(blocks.join("") + "\0".repeat(1024));
}

testInFolder("an archive is downloaded once for all its meshes, and each is checked", async (cache) => {
  const members = { "a/": "", "a/one.obj": "1".repeat(700), "a/two.obj": "2" }, asked: string[] = [];
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    asked.push(new URL(url).pathname);
    return new Response(new Uint8Array(gzipSync(tarOf(members))));
  });
  const places = {
    ...defaultPlaces(),
    downloads: cache,
    meshes: undefined,
    source: `http://127.0.0.1:${server.addr.port}`,
  };
  const entries = (["a/one.obj", "a/two.obj"] as const).map((name) => (
    { name, file: name.slice(2), repo: "r/s", commit: "c", path: `all.tgz!${name}`, sha256: sha256(members[name]) }
  ));
  await fetchFromArchives(entries, places);
  await fetchFromArchives(entries, places);
  assert.equal(await Deno.readTextFile(await obtainMesh(entries[1], places)), "2");
  assert.deepEqual(asked, ["/r/s/c/all.tgz"]);
  await assert.rejects(fetchFromArchives([{ ...entries[0], sha256: "0" }], places), /SHA-256.*MSD_DATA/);
});
