import assert from "node:assert/strict";
import { join, relative } from "node:path";
import { METHODS } from "../../baselines/methods.ts";
import { smallBench } from "../../benchmark/test_runs.ts";
import { writeFiles } from "../../io/files.ts";
import { PROJECT } from "../places.ts";
import { chooseMethod, sourcesOf } from "../sweep/methods.ts";
import { closureOf, sourceHash } from "./source_hash.ts";

Deno.test("the hash follows imports and workers, but not types or the folder's name", async () => {
  await using bench = await smallBench([]);
  const files = {
    "main.ts": `import {\n  a,\n  type A,\n} from "./a.ts";\nimport type { T } from "./t.ts";\nimport "earcut";`,
    "a.ts": `export * from "./b.ts"; await import("./c.ts"); new Worker(new URL("./w.ts", import.meta.url));`,
    ...Object.fromEntries(["b.ts", "c.ts", "w.ts", "t.ts"].map((name) => [name, `// ${name}`])),
  };
  const hashWith = async (changed: string) => {
    const at = (name: string) => join(bench.folder, `with ${changed}`, name);
    await writeFiles(new Map(Object.entries({ ...files, [changed]: "" }).map(([name, text]) => [at(name), text])));
    return sourceHash({ entries: [at("main.ts")] });
  };
  const plain = await hashWith("unused.ts");
  assert.equal(await hashWith("t.ts"), plain);
  for (const name of ["a.ts", "b.ts", "c.ts", "w.ts"]) assert.notEqual(await hashWith(name), plain, name);
  const packages = closureOf([join(bench.folder, "with t.ts", "main.ts")]).values().flatMap(({ packages }) => packages);
  assert.match([...packages].join(), /^npm:earcut@\d+\.\d+\.\d+$/);
});

Deno.test("only msd's rows depend on its search, and no row on drawing, reports or the command line", async () => {
  for (const name of Object.keys(METHODS)) {
    const files = closureOf(sourcesOf(await chooseMethod(name)).entries);
    const paths = [...files.keys()].map((path) => relative(PROJECT, path).replaceAll("\\", "/"));
    assert.ok(paths.includes("lib/diagram/metrics.ts"), name);
    assert.equal(paths.includes("lib/search/ours/search.ts"), name.startsWith("msd"), name);
    assert.equal(paths.includes("lib/pipeline/worker.ts"), name.startsWith("msd"), name);
    assert.equal(paths.includes("lib/baselines/ls/ls.ts"), name === "ls", name);
    assert.deepEqual(
      paths.filter((path) => /\/(view|cli)\/|_test\.|\/test_|benchmark\//.test(path)),
      [],
      name,
    );
  }
});
