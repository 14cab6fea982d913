import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { smallBench } from "../../benchmark/test_runs.ts";
import { obtainMesh } from "./download.ts";

function serve(answer: (path: string) => Response) {
  const asked: string[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    asked.push(new URL(url).pathname);
    return answer(asked.at(-1)!);
  });
  return { server, asked, source: `http://127.0.0.1:${server.addr.port}` };
}

Deno.test("a mesh is downloaded once from its pinned path, and again if the cached file is damaged", async () => {
  await using bench = await smallBench();
  const bytes = await Deno.readFile(join(bench.places.meshes, "one.obj"));
  const { server, asked, source } = serve(() => new Response(bytes));
  await using _ = server;
  const obtain = () => obtainMesh(bench.entries[0], { ...bench.places, meshes: undefined, source });
  const path = await obtain();
  assert.equal(await obtain(), path);
  assert.deepEqual(asked, ["/a/b/c/d%20e/one.obj"]);
  await Deno.writeTextFile(path, "damaged");
  assert.deepEqual(await Deno.readFile(await obtain()), bytes);
});

Deno.test("a wrong download, a missing one and no connection each say what to do, and leave nothing", async () => {
  await using bench = await smallBench();
  const { server, source } = serve((path) => new Response("other", { status: path.includes("one") ? 200 : 404 }));
  const obtain = (i: number) => obtainMesh(bench.entries[i], { ...bench.places, meshes: undefined, source });
  await assert.rejects(obtain(0), /FileError.*SHA-256.*MSD_DATA/);
  await assert.rejects(obtain(1), /FileError.*status 404.*MSD_DATA/);
  await server.shutdown();
  await assert.rejects(obtain(0), /FileError.*refused.*offline.*MSD_DATA/);
  assert.ok(!existsSync(bench.places.cache));
});

Deno.test("a folder of meshes is checked, and never filled by downloading", async () => {
  await using bench = await smallBench();
  const { places, entries: [one, two] } = bench;
  assert.equal(await obtainMesh(one, places), join(places.meshes, "one.obj"));
  await assert.rejects(obtainMesh({ ...one, sha256: two.sha256 }, places), /one\.obj: it does not have the manifest's/);
  await assert.rejects(obtainMesh({ ...one, file: "lost.obj" }, places), /lost\.obj: no such file/);
});

Deno.test("a busy server is asked again when it says, and one that stays busy or asks too much is named", async () => {
  await using bench = await smallBench();
  const bytes = await Deno.readFile(join(bench.places.meshes, "one.obj"));
  const busy = (status: number, wait: string) => new Response("", { status, headers: { "retry-after": wait } });
  const answers = [busy(429, "0"), busy(503, new Date(0).toUTCString()), new Response(bytes), busy(429, "3600")];
  const { server, asked, source } = serve(() => answers.shift() ?? busy(500, "0"));
  await using _ = server;
  const obtain = (i: number) => obtainMesh(bench.entries[i], { ...bench.places, meshes: undefined, source });
  assert.deepEqual([await Deno.readFile(await obtain(0)), asked.length], [bytes, 3]);
  await assert.rejects(obtain(1), /status 429.*asks to wait 3600 s/);
  await assert.rejects(obtain(1), /status 500.*after 6 tries/);
});
