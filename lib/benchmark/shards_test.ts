import assert from "node:assert/strict";
import { join } from "node:path";
import { joinShards } from "../lab/running/shards.ts";
import { reportShards, runShard } from "./run.ts";
import { smallBench } from "./test_runs.ts";

Deno.test("shards merge in any order, but not with one missing, repeated, damaged or from another run", async () => {
  await using bench = await smallBench(["a", "b", "c"]);
  const { places, folder } = bench, methods = [await bench.method("counts", "return { counts: { d: 2 } };")];
  const shard = (part: string, seed = 1) => runShard(part, { methods, seed, out: join(folder, `${seed}`) }, places);
  const read = (...paths: string[]) => joinShards(paths);
  const merge = async (...paths: string[]) => reportShards(await read(...paths), join(folder, "merged"), places);
  const first = await shard("1/2"), second = await shard("2/2");
  assert.deepEqual((await merge(second, first)).results.rows.map(({ shape, d }) => shape + d), ["a2", "b2", "c2"]);
  assert.equal((await merge(join(folder, "1"))).results.rows.length, 3);

  await assert.rejects(merge(places.meshes), /holds no shard/);
  await assert.rejects(merge(first), /missing: 2$/);
  await assert.rejects(merge(second, second), /missing: 1; repeated: 2$/);
  await assert.rejects(merge(first, await shard("2/2", 5)), /different runs/);
  await assert.rejects(merge(first, await shard("4/4")), /different runs/);
  await assert.rejects(reportShards(await read(first, second), places.results, places), /only the whole table/);
  await Deno.truncate(second, 100);
  await assert.rejects(merge(first, second), /not a whole shard/);
  for (const part of ["0/2", "3/2", "1", "a/b"]) await assert.rejects(shard(part), /shard must be i\/n/);
});
