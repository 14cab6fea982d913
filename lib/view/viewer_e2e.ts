/// <reference lib="dom" />
// Drives the viewer in Chromium: deno test -A lib/view/viewer_e2e.ts
import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { decode } from "fast-png";
import type { Page } from "playwright-core";
import { box } from "../geometry/test_shapes.ts";
import { scenesOutput } from "./notebook/notebook.ts";
import { renderPicture } from "./picture.ts";
import { launchChromium } from "./test_browser.ts";
import { BLUE, GREEN, HOSTILE, INKED, paddle, pixelsWhere, RED, YELLOW } from "./test_scenes.ts";
import { withThickness } from "./thickness_layer.ts";
import { viewerPage } from "./viewer_page.ts";

/** Opens `html` from a file and runs `use`. The page must log no error and load nothing else. */
async function visit(html: string, use: (page: Page) => Promise<void>, flags: string[] = []): Promise<void> {
  const file = await Deno.makeTempFile({ suffix: ".html" }), address = pathToFileURL(file).href;
  await Deno.writeTextFile(file, html);
  const browser = await launchChromium(flags);
  try {
    const page = await browser.newPage({ viewport: { width: 900, height: 560 } }), faults: string[] = [];
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => {
      if (request.url() !== address && !request.url().startsWith("blob:")) faults.push(request.url());
    });
    await page.goto(address);
    await use(page);
    assert.deepEqual(faults, []);
  } finally {
    await browser.close();
    await Deno.remove(file);
  }
}

async function canvasOf(page: Page): Promise<Uint8Array> {
  await page.locator("#status:empty").waitFor({ state: "attached" });
  return await page.locator("canvas").screenshot();
}

/** The share of the two pictures' channels that clearly differ. */
function difference(a: Uint8Array, b: Uint8Array): number {
  const [first, second] = [a, b].map((png) => decode(png).data);
  assert.equal(first.length, second.length);
  let count = 0;
  for (let i = 0; i < first.length; i++) if (Math.abs(first[i] - second[i]) > 8) count++;
  return count / first.length;
}

Deno.test("each toggle changes the canvas", async () => {
  await visit(await viewerPage(paddle()), async (page) => {
    const labels = [
      "Input",
      "Medial axis",
      "Skeleton",
      "Envelope",
      "Primitives",
      "Reconstruction",
      "Error map",
      "See through",
    ];
    const legends: Record<string, RegExp> = {
      "Medial axis": /radius/,
      "Skeleton": /radius/,
      "Primitives": /radius/,
      "Error map": /0\.01[^]*% of the longest box side/,
      "See through": /% of the longest box side/,
    };
    let before = await canvasOf(page);
    assert.deepEqual(await page.locator("label").allTextContents(), labels);
    for (const label of labels) {
      await page.getByLabel(label, { exact: true }).click();
      const after = await canvasOf(page);
      assert.ok(difference(before, after) > 0.001, label);
      assert.equal(await page.locator("figure").isVisible(), label in legends);
      if (label in legends) assert.match(await page.locator("figure").innerText(), legends[label]);
      before = after;
    }
  });
});

Deno.test("no marker pokes through a map, however thin the shape", async () => {
  const scene = paddle(), positions = scene.input.positions.map((x, i) => i % 3 === 2 ? x / 100 : x);
  await visit(await viewerPage({ ...scene, input: { ...scene.input, positions } }, "error"), async (page) => {
    const map = await canvasOf(page);
    await page.getByLabel("Skeleton").click();
    assert.ok(difference(map, await canvasOf(page)) > 0.01);
    await page.getByLabel("See through").click();
    assert.equal(difference(map, await canvasOf(page)), 0);
  });
});

Deno.test("a click picks an element and shows its primitive, and a drag only turns the view", async () => {
  await visit(await viewerPage(paddle()), async (page) => {
    const start = await canvasOf(page), canvas = page.locator("canvas"), picked = page.locator("#picked");
    const face = pixelsWhere(start, YELLOW), byX = (a: { x: number }, b: { x: number }): number => a.x - b.x;
    const ball = pixelsWhere(start, RED).sort(byX)[20], stick = pixelsWhere(start, BLUE).sort(byX)[100];
    assert.equal(pixelsWhere(start, GREEN).length, 0);
    const clicks = { "Vertex v0": ball, "Edge e0_1": stick, "Face f1_2_3": face[face.length >> 1] };
    for (const [name, position] of Object.entries(clicks)) {
      await canvas.click({ position });
      assert.equal(await picked.innerText(), name);
    }
    assert.ok(pixelsWhere(await canvasOf(page), GREEN).length > 2 * face.length, "the slab is larger than its face");

    await page.mouse.move(300, 60);
    await page.mouse.down();
    await page.mouse.move(360, 100, { steps: 3 });
    await page.mouse.up();
    assert.equal(await picked.innerText(), "Face f1_2_3");
    await canvas.click({ position: { x: 20, y: 480 } });
    assert.match(await picked.innerText(), /^Click/);
    assert.ok(difference(start, await canvasOf(page)) > 0.02);
    await page.getByText("Reset view").click();
    assert.equal(difference(start, await canvasOf(page)), 0);
  });
});

Deno.test("a picked primitive is the only coloured one, and the legend stands off the view", async () => {
  const scene = await withThickness({ ...paddle(), input: box(6, 2, 1), errors: undefined });
  await visit(await viewerPage(scene, "primitives"), async (page) => {
    const isColoured = (r: number, g: number, b: number): boolean => Math.max(r, g, b) - Math.min(r, g, b) > 40;
    const before = pixelsWhere(await canvasOf(page), isColoured), canvas = page.locator("canvas");
    await canvas.click({ position: before[before.length >> 1] });
    const after = await canvasOf(page), coloured = pixelsWhere(after, isColoured).length;
    assert.ok(coloured > 1000 && coloured < before.length);
    const isMagenta = (r: number, g: number, b: number): boolean => r > g && b > g && r > b;
    const others = pixelsWhere(after, (r, g, b) => isColoured(r, g, b) && !GREEN(r, g, b) && !isMagenta(r, g, b));
    assert.ok(others.length < 0.01 * coloured && pixelsWhere(after, isMagenta).length > 50);

    await page.setViewportSize({ width: 540, height: 560 });
    await page.getByLabel("Medial axis").click();
    assert.match(await page.locator("figure").innerText(), /radius/);
    assert.ok(await page.locator("#picked").evaluate((name) => name.clientWidth > 150));

    await page.getByLabel("Thickness").click();
    assert.match(await page.locator("figure").innerText(), /≤ 0\.7\d*\s+(1|0\.99)\s+≥ 1\.4\s+thickness/);
    const [view, legend] = await Promise.all([canvas.boundingBox(), page.locator("figure").boundingBox()]);
    assert.ok(legend!.y >= view!.y + view!.height);
  });
});

Deno.test("the button saves the view at print size, and leaves it as it was", async () => {
  await visit(await viewerPage(paddle()), async (page) => {
    const before = await canvasOf(page);
    const [file] = await Promise.all([page.waitForEvent("download"), page.getByText("Save picture").click()]);
    const png = await Deno.readFile(await file.path()), { width, resolution } = decode(png, { checkCrc: true });
    assert.deepEqual([file.suggestedFilename(), width, resolution], ["paddle.png", 1998, {
      x: 23622,
      y: 23622,
      unit: 1,
    }]);
    // The picture is trimmed to the shape, and its tiles join: the handle is one unbroken stick.
    const inked = pixelsWhere(png, INKED).map(({ x }) => x), stick = new Set(pixelsWhere(png, BLUE).map(({ x }) => x));
    assert.ok(new Set(inked).size > 0.95 * width);
    assert.ok(Math.max(...stick) - Math.min(...stick) < 1.05 * stick.size);
    assert.equal(difference(before, await canvasOf(page)), 0);
  });
});

Deno.test("the viewer starts as the still, however far away, small or large the shape is", async () => {
  for (const move of [(x: number): number => 1e-6 * x + 100, (x: number): number => 1e6 * x - 1e14]) {
    await visit(await viewerPage(paddle(move)), async (page) => {
      const canvas = await canvasOf(page), { width, height } = decode(canvas);
      assert.ok(difference(canvas, renderPicture({ ...paddle(), title: "" }, { width, height })) < 0.02);
    });
  }
});

Deno.test("the theme follows the system, and the button switches it", async () => {
  await visit(await viewerPage(paddle()), async (page) => {
    const corner = async (): Promise<number> => decode(await canvasOf(page)).data[0];
    assert.equal(await corner(), 255);
    await page.emulateMedia({ colorScheme: "dark" });
    assert.ok(await corner() < 40);
    await page.getByText("Light / dark").click();
    assert.equal(await corner(), 255);
  });
});

Deno.test("a notebook's frame draws, takes the notebook's theme, and markup in names stays text", async () => {
  const scene = { ...paddle(), title: HOSTILE, facts: { [HOSTILE]: HOSTILE } };
  const output = await scenesOutput([{ scene, layer: "skeleton" }], false);
  await visit(`<!doctype html><meta charset="utf-8">${output["text/html"]}`, async (page) => {
    const frame = page.frameLocator("iframe");
    await frame.locator("#status:empty").waitFor({ state: "attached" });
    assert.deepEqual(await frame.locator("h1, th, td").allTextContents(), [HOSTILE, HOSTILE, HOSTILE]);
    assert.equal(await frame.locator("b").count() + await page.locator("b").count(), 0);
    assert.ok(pixelsWhere(await frame.locator("canvas").screenshot(), YELLOW).length > 1000);
    await page.evaluate(() => document.body.style.colorScheme = "dark");
    await frame.locator("[data-theme=dark]").waitFor();
    assert.ok(pixelsWhere(await frame.locator("canvas").screenshot(), (r, g, b) => r + g + b < 90).length > 1e5);
  });
});

Deno.test("views stand side by side with whole panels, and outlast the browser's limit on contexts", async () => {
  const { skeleton } = paddle(), owners = Int32Array.from(skeleton!.radii, (_, v) => Math.min(v, 1));
  const cells = { title: "cells", cells: { axis: skeleton!, sites: Uint32Array.of(0, 2), cells: owners } };
  const output = await scenesOutput([{ scene: cells }, { scene: paddle() }, { scene: paddle() }], false);
  await visit(`<!doctype html><meta charset="utf-8">${output["text/html"]}`, async (page) => {
    const [left, right] = await Promise.all([0, 1].map((i) => page.locator("iframe").nth(i).boundingBox()));
    assert.ok(left!.y === right!.y && left!.x + left!.width <= right!.x);
    const warnings: string[] = [], frames = page.frames().slice(1), canvas = frames[0].locator("canvas");
    for (const frame of frames) await frame.locator("#status:empty").waitFor({ state: "attached" });
    page.on("console", (message) => warnings.push(message.text()));
    for (const frame of frames.slice(1)) {
      assert.equal(await frame.locator("aside").evaluate((panel) => panel.scrollHeight - panel.clientHeight), 0);
      await frame.getByLabel("Input").click();
      assert.ok(pixelsWhere(await frame.locator("canvas").screenshot(), YELLOW).length > 300);
    }
    const sheet = pixelsWhere(await canvas.screenshot(), (r, g) => r > g + 40);
    await canvas.click({ position: sheet[sheet.length >> 1] });
    assert.equal(await frames[0].locator("#picked").innerText(), "cell 1");
    assert.ok(pixelsWhere(await canvas.screenshot(), GREEN).length > 300);
    assert.deepEqual(warnings.filter((text) => text.includes("Too many active WebGL contexts")), []);
  }, ["--max-active-webgl-contexts=2"]);
});

Deno.test("without WebGL the page says so, and keeps its facts", async () => {
  await visit(await viewerPage(paddle()), async (page) => {
    await page.getByText("This browser has no WebGL 2").waitFor();
    assert.equal(await page.locator("#facts tr").count(), 3);
  }, ["--disable-3d-apis"]);
});
