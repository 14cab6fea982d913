import assert from "node:assert/strict";
import { decode } from "fast-png";
import { OptionError, ShapeError } from "../base/errors.ts";
import { renderPicture, renderSheet } from "./picture.ts";
import type { Layer, Scene } from "./scene.ts";
import { BLUE, box, HOSTILE, INKED, paddle, pixelsWhere, RED, YELLOW } from "./test_scenes.ts";

const small = (scene: Scene, layer?: Layer): Uint8Array => renderPicture(scene, { layer, width: 240, height: 180 });
const untitled: Required<Scene> = { ...paddle(), title: "" };

Deno.test("the skeleton is balls, a stick and a face inside a pale input", () => {
  const png = small(untitled),
    meanX = (pixels: { x: number }[]): number => pixels.reduce((sum, { x }) => sum + x, 0) / pixels.length;
  assert.ok(pixelsWhere(png, RED).length > 20);
  assert.ok(meanX(pixelsWhere(png, BLUE)) < meanX(pixelsWhere(png, YELLOW)));
  const bare = small({ ...untitled, input: undefined });
  assert.ok(pixelsWhere(png, INKED).length > 3 * pixelsWhere(bare, INKED).length);
});

Deno.test("nearer surfaces hide farther ones, in whichever order they come", () => {
  const shifted = (z: number): Float64Array => box(4, 3, 0.1).positions.map((x, i) => i % 3 === 2 ? x + z : x);
  const centre = (...depths: number[]): number[] => {
    const primitives = depths.map((z, i) => ({ ...box(4, 3, 0.1), positions: shifted(z), element: [i] }));
    return [...decode(small({ title: "", primitives })).data.slice(3 * (90 * 240 + 120)).slice(0, 3)];
  };
  assert.deepEqual(centre(0.2, 0), centre(0));
  assert.notDeepEqual(centre(0, 0.2), centre(0));
});

Deno.test("edges are anti-aliased, and a see-through box has no seams", () => {
  const input = box(4, 3, 1), levels = (png: Uint8Array): number => new Set(decode(png).data).size;
  assert.ok(levels(small({ title: "", input })) > 30, "three flat faces on white would give ten");
  const nothing = new Uint32Array(), none = new Float64Array();
  const skeleton = { positions: none, radii: none, edges: nothing, faces: nothing };
  const { data } = decode(small({ title: "", input, skeleton }));
  const row = Array.from({ length: 60 }, (_, x) => data[3 * (90 * 240 + 90 + x)]);
  assert.ok(row[0] < 255);
  assert.equal(new Set(row).size, 1);
});

Deno.test("an error has the hue that the colour bar gives it", () => {
  const input = box(4, 3, 1), errors = new Float64Array(24).fill(0.1);
  const png = renderPicture({ title: "", input, errors }, { layer: "error", width: 400, height: 400 });
  const { data } = decode(png), hue = (y: number): number => data[3 * (400 * y + 200) + 1] / data[3 * (400 * y + 200)];
  // 0.1 is the middle tick.
  assert.ok(Math.abs(hue(170) - hue(348)) < 0.02);
  assert.ok(pixelsWhere(png, (r, g, b) => r + g + b < 300).filter(({ y }) => y > 362).length > 50, "ticks are written");
});

Deno.test("moving and scaling a scene leaves its picture alone", () => {
  const expected = decode(small(paddle())).data;
  for (const move of [(x: number): number => 1e-6 * x + 100, (x: number): number => 1e6 * x - 1e14]) {
    const { data } = decode(small(paddle(move)));
    assert.ok(expected.every((value, i) => Math.abs(value - data[i]) < 32));
  }
});

Deno.test("a title is drawn as text and stays inside the picture", () => {
  for (const title of [HOSTILE + "\0\ud800", "long ".repeat(100), "W".repeat(100)]) {
    const ink = pixelsWhere(small({ ...untitled, title }), INKED).filter(({ y }) => y < 20);
    assert.ok(ink.length > 200);
    assert.ok(ink.every(({ x }) => x > 0 && x < 239));
  }
});

Deno.test("a sheet puts its panels in rows", () => {
  const layers: Layer[] = ["input", "medialAxis", "skeleton"];
  const png = renderSheet(layers.map((layer) => ({ scene: untitled, layer })), { columns: 2, size: 100 });
  const { width, height } = decode(png), face = pixelsWhere(png, YELLOW);
  assert.deepEqual([width, height], [200, 200]);
  assert.ok(face.length > 50 && face.every(({ x, y }) => x < 100 && y >= 100));
  assert.ok(pixelsWhere(png, INKED).every(({ x, y }) => x < 100 || y < 100));
});

Deno.test("what cannot be drawn is refused", () => {
  const input = box(1, 1, 1);
  assert.throws(() => small({ title: "" }), ShapeError);
  assert.throws(() => small({ title: "", input }, "skeleton"), /no skeleton layer; it has input/);
  assert.throws(() => small({ title: "", input, errors: new Float64Array(2) }), ShapeError);
  assert.throws(() => small({ title: "", input: box(NaN, 1, 1) }), ShapeError);
  assert.throws(() => renderPicture(untitled, { width: 0 }), OptionError);
  assert.throws(() => renderSheet([]), OptionError);
});
