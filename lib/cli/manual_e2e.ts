/** Runs the manual's examples on a small shape. Those that need downloads, a browser or much time have tests of their own. */
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { ball, mapped } from "../geometry/test_shapes.ts";
import { objText } from "../io/test_files.ts";
import { blocksOf, COMMAND_LINES, PAGES } from "./test_manual.ts";
import { FIXTURE, MSD, namesIn, ROOT, succeed, testInFolder } from "./test_runs.ts";

const SHAPE = objText(mapped(ball(2), ([x, y, z]) => [3 * x, 1.5 * y, z]));

for (const name of ["info", "build", "baseline", "centrelines", "compress", "decompose", "align", "rig"]) {
  testInFolder(`the manual's first example of ${name} writes only what the manual names`, async (folder) => {
    const words = COMMAND_LINES.find(([first]) => first === name)!, at = words.indexOf("--out");
    // The content decides the format, so one mesh serves under every name.
    for (const path of words.filter((word, i) => /\.[a-z]+$/.test(word) && i !== at + 1)) {
      await Deno.mkdir(dirname(join(folder, path)), { recursive: true });
      if (path.endsWith(".msd")) await Deno.copyFile(FIXTURE, join(folder, path));
      else await Deno.writeTextFile(join(folder, path), SHAPE);
    }
    assert.notEqual(await succeed([...MSD, ...words], folder), "");
    if (at < 0 || Deno.statSync(join(folder, words[at + 1])).isFile) return;
    const files = namesIn(join(folder, words[at + 1]));
    assert.ok(files.includes("view.html"));
    assert.deepEqual(files.filter((file) => !PAGES.some(({ text }) => text.includes(`\`${file}\``))), []);
  });
}

testInFolder("the library's example runs", async (folder) => {
  const [code] = blocksOf(PAGES.find(({ path }) => path === "docs/library.md")!.text, "ts");
  await Deno.writeTextFile(join(folder, "example.ts"), code);
  const words = [Deno.execPath(), "run", "-qA", "--config", join(ROOT, "deno.json"), "example.ts"];
  assert.match(await succeed(words, folder), /hausdorff: \d/);
});
