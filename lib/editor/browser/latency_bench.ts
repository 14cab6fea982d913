/// <reference lib="dom" />
/**
 * The time from a pointer move to new primitives in the page, as vertices of each mesh's optimised skeleton are dragged
 * in Chromium. Its peer refits every element at each move.
 *
 *     deno run -A lib/editor/browser/latency_bench.ts MESH...
 */
import { loadavg } from "node:os";
import { median, quantile } from "simple-statistics";
import { loadMesh } from "../../io/files.ts";
import { Editor } from "../editor.ts";
import { serveEditor } from "../server.ts";
import { inChromium, type User } from "../test_page.ts";

const VERTICES = 8, MOVES = 6, PIXELS = 7;

/** The same editor, in which nothing is ever known already: w differs in its last digits at each call. */
function forgetful(editor: Editor): Editor {
  const preview: Editor["preview"] = ({ draft, known }, control) =>
    editor.preview({ draft: { ...draft, w: draft.w * (1 + 1e-12) }, known }, control);
  return Object.assign(Object.create(editor), { preview });
}

/** Runs in the page, which stops being busy once the new primitives are in its scene and the figures updated. */
function nextLatency(): { milliseconds: Promise<number> } {
  const milliseconds = new Promise<number>((resolve) => {
    addEventListener("pointermove", ({ timeStamp }): void => {
      new MutationObserver((_, observer): void => {
        if (document.body.ariaBusy === "true") return;
        observer.disconnect();
        resolve(performance.now() - timeStamp);
      }).observe(document.body, { attributeFilter: ["aria-busy"] });
    }, { once: true, capture: true });
  });
  return { milliseconds };
}

async function dragLatencies(user: User): Promise<number[]> {
  const { page } = user, vertices = await user.names(":is(circle)"), latencies: number[] = [];
  const marks = (): Promise<string> => page.locator("#skeleton").innerHTML();
  for (let k = 0; k < VERTICES; k++) {
    const [x, y] = await user.spotOf(vertices[Math.floor(k * vertices.length / VERTICES)]!);
    await page.mouse.move(x, y);
    await page.mouse.down();
    for (let move = 0; move < MOVES; move++) {
      // Without a GPU a frame takes the processor for long. Taking a picture waits for the last one.
      await page.screenshot({ clip: { x, y, width: 1, height: 1 } });
      const before = await marks(), timer = await page.evaluateHandle(nextLatency);
      await page.mouse.move(x + PIXELS * Math.cos(move), y + PIXELS * Math.sin(move));
      const latency = await timer.evaluate(({ milliseconds }) => milliseconds);
      // A move that leaves the vertex where it was, as at the tip of the axis, refits nothing.
      if (move > 0 && await marks() !== before) latencies.push(latency);
    }
    await user.release();
  }
  return latencies;
}

async function report(path: string): Promise<void> {
  const mesh = await loadMesh(path), editor = await Editor.open(mesh, path);
  editor.opening.first = (await editor.optimise({ draft: editor.opening.first })).draft;
  await inChromium(async (user) => {
    for (const [name, served] of [["what moved", editor], ["everything", forgetful(editor)]] as const) {
      await using server = await serveEditor(served, 0, console.error);
      await user.open(server.address);
      const elements = await user.text("#elements"), times = await dragLatencies(user);
      const [middle, high, most] = [median(times), quantile(times, 0.9), Math.max(...times)].map(Math.round);
      console.log(
        `${editor.opening.title}, ${mesh.triangles.length / 3} triangles, ${elements} elements, refitting ${name}: ` +
          `median ${middle} ms, 90% ${high} ms, most ${most} ms of ${times.length} moves (load ${
            loadavg()[0].toFixed(1)
          })`,
      );
    }
  });
}

// `deno bench` loads this too, with no meshes.
for (const path of Deno.args) await report(path);
