import assert from "node:assert/strict";
import { join } from "node:path";
import { smallBench } from "../benchmark/test_runs.ts";

Deno.test("the command runs a shard and merges it, and bad input exits 2 with one line", async () => {
  await using bench = await smallBench(["one"]);
  const msd = async (...args: string[]) => {
    const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-q", "-A", "--config", join(import.meta.dirname!, "../../deno.json")]
        .concat(join(import.meta.dirname!, "main.ts"), args),
      cwd: bench.folder,
      env: { MSD_DATA: bench.places.meshes, MSD_CACHE: bench.places.cache },
    }).output();
    return { code, out: new TextDecoder().decode(stdout), error: new TextDecoder().decode(stderr) };
  };
  await bench.method("mine", "return { counts: { d: 7 } };");
  assert.equal((await msd("benchmark", "--data", "meshes", "--methods", "mine.ts", "--shard", "1/1")).code, 0);
  const { out } = await msd("merge", "out/benchmark/shards/shard-1-of-1.json");
  assert.match(out, /^ {2}mine +0 +7 /m);
  assert.match(await Deno.readTextFile(join(bench.folder, "out/benchmark/merged/shapes.csv")), /^mine,one,ok,/m);
  for (const args of [["--ma", "theirs"], ["--quick"]]) {
    const { code, error } = await msd("benchmark", ...args);
    assert.equal(code, 2);
    assert.match(error, /^msd: .*(NAME=DIR|MSD_DATA).*\n$/);
  }
});
