import { assertRefuses } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { box } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import { namesIn, testInFolder } from "./test_runs.ts";

testInFolder("align refuses bad landmarks, and never writes over an input", async (folder) => {
  const mesh = join(folder, "aligned.obj"), marks = join(folder, "marks.txt"), out = join(folder, "o");
  const refused = (message: RegExp, ...words: string[]) =>
    assertRefuses(["align", mesh, mesh, ...words], folder, message);
  await saveMesh(mesh, box());
  await refused(/it is an input/, "--out", folder);
  await refused(/no such file/, "--out", out, "--landmarks", marks);
  await refused(/seed must be/, "--out", out, "--seed", "1.5", "--no-skeleton");
  const cases = { "0 1\n2 x": /line 2: expected two/, "0 8": /vertices 0 to 7, not 8/, "# none": /no landmarks/ };
  for (const [text, message] of Object.entries(cases)) {
    await Deno.writeTextFile(marks, text);
    await refused(message, "--out", out, "--landmarks", marks);
  }
  assert.deepEqual(namesIn(folder), ["aligned.obj", "marks.txt"]);
});
