import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { gunzipSync, gzipSync } from "node:zlib";
import { FileError, ShapeError } from "../base/errors.ts";
import { seededRandom } from "../base/random.ts";
import { bounds, joinMeshes, shells } from "../geometry/mesh.ts";
import { box, torus } from "../geometry/test_shapes.ts";
import { decodeDiagram, encodeDiagram } from "./msd_file.ts";
import { reconstruct } from "./reconstruct.ts";

// A 4 × 2 × 1 box, as version 1 wrote it. Never regenerate this file: it stands for the ones that users keep.
const FIXTURE = Deno.readFileSync(new URL("./test_version1.msd", import.meta.url));
const TEXT = gunzipSync(FIXTURE).toString();

const open = (bytes: Uint8Array) => decodeDiagram(new Uint8Array(bytes), "a.msd");

// deno-lint-ignore no-explicit-any
function edited(edit: (document: any) => unknown) {
  const document = JSON.parse(TEXT);
  edit(document);
  return gzipSync(JSON.stringify(document));
}

function isRefusal(error: unknown) {
  assert.ok(error instanceof FileError, String(error));
  assert.match(error.message, /^a\.msd: .{1,150}$/);
  return true;
}

Deno.test("the version 1 fixture opens with its exact values", async () => {
  const { skeleton, primitives } = await open(FIXTURE);
  assert.deepEqual(skeleton, {
    positions: Float64Array.of(-1.5, 0, 0, 0.1, 0, 0, 1.25, -0.5, 0, 1.25, 0.5, 0.125),
    radii: Float64Array.of(0.5, 0.5, 0.5, 0.375),
    edges: Uint32Array.of(0, 1, 1, 2, 2, 3, 1, 3),
    faces: Uint32Array.of(1, 2, 3),
  });
  assert.deepEqual(primitives.map((p) => p.element), [[0], [1], [2], [3], [0, 1], [1, 2, 3]]);
  assert.deepEqual(primitives.map((p) => p.positions.length / 3), [22, 22, 22, 22, 46, 55]);
  assert.deepEqual(primitives[4].positions.slice(0, 3), Float64Array.of(-2, 0, 3.061616997868383e-17));
  // Of each primitive's little-endian doubles and indices in turn, worked out in Python.
  const hash = createHash("sha256");
  for (const { positions, triangles } of primitives) hash.update(positions).update(triangles);
  assert.equal(hash.digest("hex"), "7d8375177c0a72a2d936c1832c22d0bae591591ed6e0b3a35c095227f6a334a8");
});

Deno.test("the version 1 fixture reconstructs", async () => {
  const mesh = await reconstruct(await open(FIXTURE)), [shell, ...others] = shells(mesh);
  assert.deepEqual([shell.genus, others.length], [0, 0]);
  assert.ok(Math.abs(shell.volume - 6.76526) < 1e-4, `${shell.volume}`);
  assert.deepEqual(bounds(mesh.positions), { min: [-2, -1, -0.5], max: [2, 1, 0.5], size: 4 });
});

Deno.test("a version 1 file is saved as version 3, and comes back bit for bit", async () => {
  const diagram = await open(FIXTURE), bytes = encodeDiagram(diagram), back = await open(bytes);
  assert.equal(JSON.parse(gunzipSync(bytes).toString()).version, 3);
  assert.deepEqual(back, diagram);
  assert.deepEqual(encodeDiagram(back), bytes);
});

Deno.test("a skeleton that has left its primitives is not saved, but an old file of one opens", async () => {
  const moved = await open(edited((d) => d.skeleton.positions[5] += 0.9));
  assert.throws(() => encodeDiagram(moved), /^ShapeError: primitive v1 does not enclose its element: .*poseDiagram/);
  const stray = await open(FIXTURE);
  stray.primitives[4].positions = stray.primitives[4].positions.map((x) => x + 3);
  assert.throws(() => encodeDiagram(stray), /e0_1 does not enclose/);
  const nudged = await open(edited((d) => d.skeleton.positions[3] += 0.1));
  assert.deepEqual(await open(encodeDiagram(nudged)), nudged);
});

Deno.test("another writer's layout and extra keys are accepted", async () => {
  const { primitives, skeleton } = JSON.parse(TEXT);
  const document = { primitives, note: { by: "é" }, skeleton: { ...skeleton, labels: [] }, version: 1, format: "msd" };
  assert.deepEqual(await open(gzipSync(JSON.stringify(document, null, 2))), await open(FIXTURE));
});

Deno.test("each kind of damage is named", async () => {
  const { positions, triangles } = joinMeshes([box(), torus(0.3, 3, 3)]);
  const ballAndRing = { positions: [...positions], triangles: [...triangles] };
  const cases: [Uint8Array, RegExp][] = [
    [new Uint8Array(), /not a \.msd file/],
    [new TextEncoder().encode(TEXT), /gzip/],
    [FIXTURE.slice(0, -5), /cut short/],
    [FIXTURE.with(-6, FIXTURE.at(-6)! ^ 1), /damaged/],
    [gzipSync(TEXT.slice(0, 500)), /not JSON/],
    [gzipSync("null"), /not a \.msd file/],
    [gzipSync("[".repeat(4_000_001)), /too large/],
    [edited((d) => d.version = 4), /version 4 is newer/],
    [edited((d) => d.version = 3), /data must be a string/],
    [edited((d) => d.version = 1.5), /whole number/],
    [edited((d) => delete d.skeleton.radii), /skeleton\.radii must be a list/],
    [edited((d) => d.skeleton.radii[0] = -1), /radius -1 is not from 0/],
    [edited((d) => d.skeleton.edges[0] = 4), /index 4 is out of range/],
    [edited((d) => d.skeleton.edges = [0, 1, 1, 2, 2, 3, 2, 3]), /each edge and face once/],
    [edited((d) => d.primitives.pop()), /5 primitives for 6 elements/],
    [edited((d) => d.primitives.reverse()), /primitive 0 must belong to v0/],
    [edited((d) => d.primitives[1].triangles[0] = 0.5), /primitives\[1\]\.triangles must be a list of indices/],
    [edited((d) => d.primitives[4].triangles[0] = 7), /e0_1 is not a closed mesh/],
    [edited((d) => Object.assign(d.primitives[0], ballAndRing)), /v0 is not a closed mesh of genus 0/],
    [edited((d) => d.primitives[5].triangles.reverse()), /f1_2_3 is flat or inside out/],
    [edited((d) => d.primitives[0].positions.fill(0)), /v0 is flat/],
    [edited((d) => d.primitives[0].positions[0] = 1e308), /not within ±1e30/],
  ];
  for (const [bytes, cause] of cases) {
    await assert.rejects(open(bytes), (error: Error) => (assert.match(error.message, cause), isRefusal(error)));
  }
});

Deno.test("what could not be read back is not written", async () => {
  const diagram = await open(FIXTURE);
  diagram.primitives[2].positions[0] = NaN;
  assert.throws(() => encodeDiagram(diagram), ShapeError);
});

Deno.test("fuzzed gzip gives the same diagram or a refusal", async () => {
  const random = seededRandom(1), below = (n: number) => Math.floor(n * random()), whole = await open(FIXTURE);
  for (let i = 0; i < 400; i++) {
    const at = below(i % 2 ? FIXTURE.length : 20);
    const bytes = [
      FIXTURE.with(at, below(256)),
      FIXTURE.slice(0, at),
      Uint8Array.from([...FIXTURE.slice(0, at), ...FIXTURE.slice(below(FIXTURE.length))]),
    ][below(3)];
    await open(bytes).then((diagram) => assert.deepEqual(diagram, whole), isRefusal);
  }
});

Deno.test("fuzzed JSON gives a refusal, or a diagram that reconstructs or is refused", async () => {
  const random = seededRandom(2), pick = <T>(list: T[]) => list[Math.floor(list.length * random())];
  const numbers = ["0", "-0", "1", "3", "-1", "0.5", "5e-324", "1e-9", "1e9", "-1e29", "1e999", "4294967296"];
  const others = ["", "null", "true", '"1"', "[]", "{}", "[[1]]", ",", "]", "\u0000", '"__proto__"'];
  const tokens = TEXT.match(/"\w*"|[-+.\de]+|[^]/g)!, places = [...tokens.keys()];
  const coordinates = places.filter((i) => tokens[i].includes(".")), head = places.slice(0, 90);
  let united = 0, refused = 0;
  for (let i = 0; i < 300; i++) {
    const changed = [...tokens];
    if (i % 5) changed[pick(i % 2 ? places : head)] = pick([...numbers, ...others]);
    else for (let k = pick([1, 3, 10, 40]); k > 0; k--) changed[pick(coordinates)] = pick(numbers.slice(0, 10));
    const diagram = await open(gzipSync(changed.join(""))).catch((error) => void (refused += +isRefusal(error)));
    if (!diagram) continue;
    await reconstruct(diagram).then(({ positions, triangles }) => {
      assert.ok(positions.every(Number.isFinite) && triangles.every((v) => 3 * v < positions.length));
      united++;
    }, (error) => assert.ok(error instanceof ShapeError && !error.message.includes("\n"), error));
  }
  assert.ok(united > 30 && refused > 100, `${united} united, ${refused} refused`);
});
