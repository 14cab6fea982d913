import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { FileError, OptionError } from "../base/errors.ts";
import { shells } from "../geometry/mesh.ts";
import { ball, box, mapped, subdivided } from "../geometry/test_shapes.ts";
import { elementAt } from "../primitives/element.ts";
import { assertPrimitive } from "../refine/test_checks.ts";
import { compressDiagram } from "./compress.ts";
import { countsOf, measure } from "./metrics.ts";
import { decodeDiagram, encodeDiagram } from "./msd_file.ts";
import { reconstruct } from "./reconstruct.ts";

const read = (name) => Deno.readFileSync(new URL(name, import.meta.url));
const coarse = await decodeDiagram(read("./test_version1.msd"), "box");
const whole = { ...coarse, primitives: coarse.primitives.map((p) => ({ ...p, ...subdivided(p, 3) })) };
// The same box at the low level, as version 2 wrote it. Never regenerate this file.
const FIXTURE = read("./test_version2.msd");
const documentOf = (bytes) => JSON.parse(gunzipSync(bytes).toString());

Deno.test("each level has the paper's counts and valid primitives, and a finer one is more exact", async () => {
  const errors = [], shape = await reconstruct(coarse);
  for (const [level, counts] of Object.entries({ high: [411, 198, 664], medium: [213, 82, 314], low: [47, 42, 120] })) {
    const diagram = compressDiagram(whole, { level });
    assert.deepEqual(diagram.skeleton, whole.skeleton);
    assert.equal(new Set(diagram.primitives.map(({ element }) => element.length)).size, 3);
    for (const primitive of diagram.primitives) {
      assert.equal(primitive.positions.length / 3, counts[primitive.element.length - 1]);
      assertPrimitive(elementAt(diagram.skeleton, primitive.element), primitive);
    }
    errors.push(measure(shape, await reconstruct(diagram)).areaEps1);
  }
  assert.ok(errors[0] < errors[1] && errors[1] < errors[2] && errors[0] < 0.3, `${errors}`);
});

Deno.test("a ball keeps its volume better than an inscribed mesh would, at any scale", () => {
  for (const radius of [1e-9, 1, 1e9]) {
    const skeleton = {
      positions: new Float64Array(3),
      radii: Float64Array.of(radius),
      edges: new Uint32Array(),
      faces: new Uint32Array(),
    };
    const sphere = { element: [0], ...mapped(ball(5), (p) => p.map((x) => x * radius)) };
    const [primitive] = compressDiagram({ skeleton, primitives: [sphere] }, { level: "low" }).primitives;
    // Inscribed, 47 points hold 0.88 of it.
    const share = shells(primitive)[0].volume / (4 / 3 * Math.PI * radius ** 3);
    assert.ok(share > 0.95 && share < 1, `${share}`);
  }
});

Deno.test("a budget is met exactly, and bad options are refused", () => {
  for (const budget of [300, 777, 5000]) assert.equal(countsOf(compressDiagram(whole, { budget })).c, budget);
  const cases = [
    [{ budget: 20 }, /too small: this skeleton needs \d+/],
    [{ budget: 500, level: "low" }, /not both/],
    [{ level: "tiny" }, /high, medium or low/],
    [{ precision: 0 }, /precision/],
    [{ levels: "low" }, /unknown option/],
  ];
  for (const [options, message] of cases) {
    assert.throws(
      () => compressDiagram(whole, options),
      (error) => error instanceof OptionError && message.test(error.message),
    );
  }
  const astray = whole.primitives.with(0, { element: [0], ...mapped(box(), ([x, y, z]) => [x + 50, y, z]) });
  assert.throws(() => compressDiagram({ ...whole, primitives: astray }), /v0 does not enclose/);
});

Deno.test("no level or budget makes a diagram larger, in parameters or in bytes", () => {
  for (const diagram of [coarse, compressDiagram(whole, { level: "low" })]) {
    for (const options of [{ level: "high" }, { level: "medium" }, { budget: 5000 }]) {
      const result = compressDiagram(diagram, options);
      assert.ok(countsOf(result).c <= countsOf(diagram).c);
      assert.ok(encodeDiagram(result).length <= encodeDiagram(diagram).length);
    }
  }
});

Deno.test("a compressed diagram is saved as radii alone, and comes back bit for bit", async () => {
  const diagram = compressDiagram(whole, { level: "high" }), bytes = encodeDiagram(diagram);
  assert.ok(bytes.length < 1.5 * countsOf(diagram).c, `${bytes.length}`);
  assert.equal(documentOf(bytes).version, 2);
  const back = await decodeDiagram(bytes, "a");
  assert.deepEqual(back, diagram);
  assert.deepEqual(encodeDiagram(back), bytes);
});

Deno.test("what is changed after compression is saved as it now is", async () => {
  const diagram = compressDiagram(whole, { level: "low" });
  diagram.primitives[0].positions[0] += 1e-3;
  diagram.skeleton = {
    ...diagram.skeleton,
    positions: diagram.skeleton.positions.with(4, diagram.skeleton.positions[4] + 1e-3),
  };
  const back = await decodeDiagram(encodeDiagram(diagram), "a");
  assert.deepEqual(
    back.primitives.map(({ positions }) => positions),
    diagram.primitives.map(({ positions }) => positions),
  );
});

Deno.test("the version 2 fixture opens with its values", async () => {
  const { skeleton, primitives } = await decodeDiagram(FIXTURE, "box");
  assert.deepEqual(skeleton, whole.skeleton);
  const moment = (list) => list.reduce((sum, x, i) => sum + x * (1 + i % 7), 0);
  const [positions, triangles] = ["positions", "triangles"].map((key) =>
    moment(primitives.flatMap((p) => [...p[key]]))
  );
  assert.ok(Math.abs(positions - 524.1616301957624) < 1e-8 && triangles === 287471, `${positions} ${triangles}`);
});

Deno.test("a damaged packed primitive is refused in one line", async () => {
  const cases = [
    [(p) => p.radii.pop(), /one radius for each/],
    [(p) => p.radii[3] = -1e6, /positive/],
    [(p) => p.radii[3] = 0.5, /positive/],
    [(p) => p.step = 1e300, /not within ±1e30/],
    [(p) => p.rings[1] = [4e9], /one radius for each/],
    [(p) => p.rings[1] = "x", /list of indices/],
    [(p) => p.rings[0] = [2], /first and last/],
    [(p) => p.rings[1] = [1, 2], /one count/],
    [(p) => p.quarter++, /do not fit/],
    [(p) => delete p.step, /needs the numbers/],
    [(p) => p.element = [99], /element/],
    [(_, document) => document.version = 1, /positions must be/],
  ];
  for (const [damage, message] of cases) {
    const document = documentOf(FIXTURE);
    damage(document.primitives[0], document);
    await assert.rejects(decodeDiagram(gzipSync(JSON.stringify(document)), "a.msd"), (error) => {
      assert.match(error.message, message);
      return error instanceof FileError && /^a\.msd: damaged: .+$/.test(error.message);
    });
  }
});
