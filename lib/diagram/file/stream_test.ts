import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { FileError } from "../../base/errors.ts";
import { seededRandom } from "../../base/random.ts";
import { elementsOf } from "../../geometry/medial_mesh.ts";
import { ball } from "../../geometry/test_shapes.ts";
import { decodeDiagram, encodeDiagram } from "../msd_file.ts";
import { Model, Writer } from "./coder.ts";
import { readStream, writeStream } from "./stream.ts";
import { PORTABLE } from "./trigonometry.ts";

// Never regenerate these files: they stand for the ones that users keep. The first is a refined block. The second is a
// starfish, a ball and a plate, compressed, with one primitive left whole and one at the limit of neighbours.
const [WHOLE, COMPRESSED] = ["3", "3_compressed"].map((version) =>
  Deno.readFileSync(new URL(`../test_version${version}.msd`, import.meta.url))
);
const dataOf = (file: Uint8Array) => Uint8Array.fromBase64(JSON.parse(gunzipSync(file).toString()).data);
const open = (data: Uint8Array) =>
  decodeDiagram(gzipSync(JSON.stringify({ format: "msd", version: 3, data: data.toBase64() })), "a.msd");

Deno.test("the version 3 fixtures open with their exact values, and are saved as they are", async () => {
  // Of each primitive's little-endian doubles and indices in turn, worked out in Python.
  const hashes = [
    "1aab1230d8c816d93b4656a85cd5ea20fe14605e7557a31f4bd47999e0867ed0",
    "12c96236c57461d3e0ed0591be8644a052614cf3c0b8efc7db166f0cfe04309c",
  ];
  for (const [i, file] of [WHOLE, COMPRESSED].entries()) {
    const diagram = await decodeDiagram(file, "a.msd"), hash = createHash("sha256"), again = encodeDiagram(diagram);
    for (const { positions, triangles } of diagram.primitives) hash.update(positions).update(triangles);
    assert.equal(hash.digest("hex"), hashes[i]);
    assert.deepEqual(await decodeDiagram(again, "a.msd"), diagram);
    // The first would grow by half if its vertices were no longer found on their templates' rays.
    assert.ok(again.length < 1.02 * file.length, `${again.length}`);
  }
});

Deno.test("every number comes back bit for bit", () => {
  const awkward = fc.constantFrom(
    -0,
    0,
    5e-324,
    -5e-324,
    2.225073858507201e-308,
    0.1 + 0.2,
    1e-7,
    1e22,
    2 ** 53,
    -1e30,
  );
  const decimal = fc.tuple(fc.integer(), fc.nat(25)).map(([digits, places]) => Number(`${digits}e-${places}`));
  const number = fc.oneof(
    awkward,
    decimal,
    fc.float({ min: -64, max: 64, noNaN: true }),
    fc.double({ min: -1e30, max: 1e30, noNaN: true }),
  );
  const list = (item: fc.Arbitrary<number>, length: number) =>
    fc.array(item, { minLength: length, maxLength: length }).map((numbers) => Float64Array.from(numbers));
  const skeletonNumbers = fc.oneof(list(number, 16), list(fc.integer({ min: -3, max: 3 }).map((k) => k / 8), 16));
  const [edges, faces, triangles] = [[0, 1, 1, 2, 2, 3, 1, 3], [1, 2, 3], [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3]]
    .map((indices) => Uint32Array.from(indices));
  const meshes = fc.array(fc.oneof(list(number, 12), list(fc.constantFrom(0, -0), 12)), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(skeletonNumbers, meshes, (numbers, lists) => {
      const skeleton = { positions: numbers.slice(0, 12), radii: numbers.slice(12).map(Math.abs), edges, faces };
      const primitives = elementsOf(skeleton).map((element, i) => ({ element, positions: lists[i], triangles }));
      // Strict equality of typed arrays compares their bytes, so it tells −0 from 0.
      assert.deepEqual(readStream(writeStream({ skeleton, primitives })), { skeleton, primitives });
    }),
    { seed: 1, numRuns: 80 },
  );
});

Deno.test("triangles and vertices keep any order, and a vertex that primitives share is stored once", () => {
  const random = seededRandom(1), mesh = ball(3), count = mesh.positions.length / 3;
  const shuffled = (length: number) => Array.from({ length }, (_, i) => [random(), i]).sort().map(([, i]) => i);
  const numbers = shuffled(count), positions = new Float64Array(3 * count);
  mesh.positions.forEach((x, i) => positions[3 * numbers[i / 3 | 0] + i % 3] = x + random() / 100);
  const triangles = Uint32Array.from(
    shuffled(mesh.triangles.length / 3).flatMap((t, i) =>
      [0, 1, 2].map((k) => numbers[mesh.triangles[3 * t + (i + k) % 3]])
    ),
  );
  const [one, two] = [1, 2].map((balls) => {
    const [edges, faces] = [new Uint32Array(), new Uint32Array()];
    const skeleton = { positions: new Float64Array(3 * balls), radii: new Float64Array(balls).fill(1), edges, faces };
    const diagram = {
      skeleton,
      primitives: elementsOf(skeleton).map((element) => ({ element, positions, triangles })),
    };
    const bytes = writeStream(diagram);
    assert.deepEqual(readStream(bytes), diagram);
    return bytes.length;
  });
  assert.ok(two < 1.25 * one, `${one} ${two}`);
});

Deno.test("damaged data gives a refusal in one line, or some valid diagram", async () => {
  const random = seededRandom(3), below = (n: number) => Math.floor(n * random());
  let refused = 0;
  for (let i = 0; i < 120; i++) {
    const data = dataOf(i % 2 ? WHOLE : COMPRESSED), at = below(i % 4 < 2 ? 150 : data.length);
    await open(i % 5 ? data.with(at, data[at] ^ 1 + below(255)) : data.slice(0, at)).catch((error) => {
      assert.ok(error instanceof FileError, error.stack);
      assert.match(error.message, /^a\.msd: (damaged|too large): .{1,150}$/);
      refused++;
    });
  }
  assert.ok(refused > 110, `${refused}`);
  await assert.rejects(open(Uint8Array.of(...dataOf(COMPRESSED), 0)), /goes on after/);
});

Deno.test("data that declares too many vertices is refused at once, as too large", async () => {
  const writer = new Writer();
  writer.integer(new Model(1), 5_000_001);
  await assert.rejects(open(writer.finish()), /^FileError: a\.msd: too large: .* 5 million vertices$/);
});

Deno.test("portable sines, cosines and angles agree with the platform's", () => {
  for (let x = -7; x < 7; x += 0.0137) {
    assert.ok(Math.abs(PORTABLE.sin(x) - Math.sin(x)) < 1e-15 && Math.abs(PORTABLE.cos(x) - Math.cos(x)) < 1e-15);
    if (x > 0 && x < Math.PI) assert.ok(Math.abs(PORTABLE.atan2(Math.sin(x), Math.cos(x)) - x) < 1e-15);
  }
});
