import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gunzipSync } from "node:zlib";
import { unpackDrawing } from "./payload.ts";
import { HOSTILE, paddle } from "./test_scenes.ts";
import { viewerPage } from "./viewer_page.ts";

const block = (page: string, id: string): string => page.split(`id="${id}">`)[1].split("</script>")[0];

Deno.test("the page carries every layer, in the unit ball", async () => {
  const scene = paddle((x) => 1e-6 * x + 100);
  const { layers, first } = unpackDrawing(block(await viewerPage(scene), "drawing"));
  assert.equal(first, "skeleton");
  assert.equal(
    layers.map(({ name }) => name).join(),
    "input,medialAxis,skeleton,envelope,primitives,reconstruction,error",
  );
  assert.deepEqual(layers[0].parts[0].triangles, scene.input.triangles);
  assert.equal(layers[4].parts.map(({ element }) => element).join(), "v0,v1,v2,v3,e0_1,f1_2_3");
  const reach = Math.max(...layers[0].parts[0].positions.map(Math.abs));
  assert.ok(reach > 0.5 && reach <= 1);
});

Deno.test("markup in titles and facts stays text", async () => {
  const facts = { [HOSTILE]: HOSTILE + "\n", array: "1" };
  const page = await viewerPage({ ...paddle(), title: HOSTILE, facts });
  assert.ok(!page.includes("<b>") && !page.includes("<!--"));
  assert.equal(page.split("</script>").length, 4);
  const drawing = unpackDrawing(block(page, "drawing"));
  assert.deepEqual([drawing.title, drawing.facts], [HOSTILE, facts]);
});

Deno.test("the page holds every module that it imports", async () => {
  const packed = Buffer.from(block(await viewerPage(paddle()), "modules"), "base64");
  const modules: Record<string, string> = JSON.parse(gunzipSync(packed).toString());
  assert.equal(Object.keys(modules)[0], "viewer.ts");
  assert.match(modules["three.core.js"], /@license/);
  for (const source of Object.values(modules)) {
    const code = source.replace(/\/\*[^]*?\*\//g, "");
    for (const [, name] of code.matchAll(/(?:\} from|^import) ["']([^"']+)["'];/gm)) assert.ok(name in modules, name);
  }
});
