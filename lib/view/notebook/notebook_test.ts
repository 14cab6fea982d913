import assert from "node:assert/strict";
import { HOSTILE, paddle, pixelsWhere, YELLOW } from "../test_scenes.ts";
import { viewerPage } from "../viewer_page.ts";
import { displayScenes, scenesOutput } from "./notebook.ts";

Deno.test("an output holds the page in a sandboxed frame, and a still", async () => {
  const scene = { ...paddle(), title: HOSTILE }, output = await scenesOutput([{ scene, layer: "skeleton" }], false);
  const [, still, page] = output["text/html"]
    .match(
      /^<div [^<>]*><img [^<>]*base64,([^"]*)"><iframe sandbox="allow-scripts allow-downloads" [^<>]* srcdoc="([^"<>]*)"><\/iframe><\/div>$/,
    )!;
  assert.ok(still === output["image/png"]);
  assert.ok(page.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code)) === await viewerPage(scene));
  assert.ok(pixelsWhere(Uint8Array.fromBase64(output["image/png"]), YELLOW).length > 1000);
});

Deno.test("an output for a committed notebook holds the still alone", async () => {
  assert.deepEqual(Object.keys(await scenesOutput([{ scene: paddle(), layer: "input" }], true)), ["image/png"]);
});

Deno.test("outside a kernel, one line is printed", async () => {
  const lines: string[] = [], log = console.log, { input, skeleton } = paddle();
  console.log = (line: string): number => lines.push(line);
  try {
    await displayScenes([{ scene: { title: "two\nlines", input, skeleton, facts: { faces: "1" } } }]);
  } finally {
    console.log = log;
  }
  assert.deepEqual(lines, ["two lines: input, skeleton, envelope; faces 1"]);
});
