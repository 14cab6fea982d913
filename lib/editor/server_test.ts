import assert from "node:assert/strict";
import { request } from "node:http";
import { OptionError } from "../base/errors.ts";
import type { Control } from "../base/progress.ts";
import { ball } from "../geometry/test_shapes.ts";
import { unpackDrawing } from "../view/payload.ts";
import { Editor } from "./editor.ts";
import type { Preview } from "./protocol.ts";
import { MOST_REQUEST_BYTES, serveEditor, type Server } from "./server.ts";

const editor = await Editor.open(ball(2), "ball.obj", { threads: 1 }), CALLS = `/calls/${editor.opening.id}`;
const draft = { ...editor.opening.first, points: [[0, 0, 0]] }, JSON_TYPE = { "content-type": "application/json" };
const serve = (served = editor, onFault = (error: unknown) => assert.ifError(error)) => serveEditor(served, 0, onFault);

/** `fetch` would tidy the path, and set `Host` itself. Whatever the headers say, this goes to the test's server. */
function ask({ address }: Server, path: string, headers = {}, body?: string) {
  const { hostname, port } = new URL(address), method = body === undefined ? "GET" : "POST";
  return new Promise<{ status?: number; text: string }>((resolve, reject) => {
    request({ hostname, port, path, method, headers, agent: false }, async (response) => {
      resolve({ status: response.statusCode, text: (await response.setEncoding("utf8").toArray()).join("") });
    }).on("error", reject).end(body);
  });
}

async function lastLine(server: Server, name: string, input: unknown) {
  const body = typeof input === "string" ? input : JSON.stringify(input);
  return JSON.parse((await ask(server, `${CALLS}/${name}`, JSON_TYPE, body)).text.trim().split("\n").at(-1)!);
}

Deno.test("the server is on loopback, and answers no other host or origin", async () => {
  await using server = await serve();
  const { hostname, port, origin } = new URL(server.address), body = JSON.stringify({ draft });
  const statuses = async (headers: object) => [
    (await ask(server, "/", headers)).status,
    (await ask(server, `${CALLS}/preview`, { ...JSON_TYPE, ...headers }, body)).status,
  ];
  assert.equal(hostname, "127.0.0.1");
  for (const own of [{}, { origin }, { host: `localhost:${port}`, origin: `http://localhost:${port}` }]) {
    assert.deepEqual(await statuses(own), [200, 200]);
  }
  const hosts = [`other.test:${port}`, `localhost.other.test:${port}`, "127.0.0.1"].map((host) => ({ host }));
  const origins = ["http://other.test", "null", "http://127.0.0.1", `${origin}0`].map((origin) => ({ origin }));
  for (const foreign of [...hosts, ...origins]) assert.deepEqual(await statuses(foreign), [403, 403]);
  await assert.rejects(serveEditor(editor, +port, assert.ifError), OptionError);
});

Deno.test("the mesh is served only to those who have the printed address", async () => {
  await using server = await serve();
  const statusOf = async (query: string) => (await ask(server, `/opening${query}`)).status;
  const statuses = await Promise.all(["", "?id=", "?id=0123", new URL(server.address).search].map(statusOf));
  assert.deepEqual(statuses, [403, 403, 403, 200]);
  assert.ok(!(await ask(server, "/")).text.includes(editor.opening.id));
});

Deno.test("it serves the page's own files and no others", async () => {
  await using server = await serve();
  const response = await fetch(server.address), html = await response.text();
  assert.match(response.headers.get("content-security-policy")!, /default-src 'self'.*frame-ancestors 'none'/);
  const { imports } = JSON.parse(/"importmap">(.*?)</.exec(html)![1]);
  assert.match((await ask(server, imports["main.ts"])).text, /runEditor/);
  for (
    const path of ["/deno.json", "/modules/server.ts", "/modules/../../deno.json", "/downloads/x", "/%2e%2e/mod.ts"]
  ) {
    assert.equal((await ask(server, path)).status, 404, path);
  }
});

Deno.test("bad calls are refused with their reason, and the next good one is answered", async () => {
  await using server = await serve();
  const long = " ".repeat(MOST_REQUEST_BYTES + 1), preview = `${CALLS}/preview`;
  assert.equal((await ask(server, preview, JSON_TYPE, long)).status, 413);
  assert.equal((await ask(server, preview, { ...JSON_TYPE, "transfer-encoding": "chunked" }, long)).status, 413);
  assert.equal((await ask(server, preview, { "content-type": "text/plain" }, "{}")).status, 415);
  assert.equal((await ask(server, `${CALLS}/constructor`, JSON_TYPE, "{}")).status, 405);
  assert.equal((await ask(server, "/calls/another/preview", JSON_TYPE, "{}")).status, 409);
  assert.match((await lastLine(server, "preview", "{")).error, /not JSON/);
  assert.match((await lastLine(server, "optimise", null)).error, /a draft needs/);
  assert.match((await lastLine(server, "locate", { ray: { origin: [0, 0, 0] } })).error, /ray.direction is missing/);
  assert.match((await lastLine(server, "save", { draft, format: "msd/../x" })).error, /the format must be/);
  assert.equal(unpackDrawing<Preview>((await lastLine(server, "preview", { draft })).output).coverage, 1);
});

Deno.test("work reports progress, and stops when the page goes away or the server closes", async () => {
  const stopped: Promise<unknown>[] = [];
  const endless = Object.assign(Object.create(editor), {
    optimise(_: unknown, { onProgress, signal }: Control) {
      const timer = setInterval(() => onProgress!({ stage: "search", fraction: 0.5 }), 20);
      stopped.push(new Promise((resolve) => signal!.onabort = () => resolve(clearInterval(timer))));
      return stopped.at(-1)!.then(() => signal!.throwIfAborted());
    },
  });
  const server = await serve(endless);
  const begin = async () => {
    const init = { method: "POST", headers: JSON_TYPE, body: JSON.stringify({ draft }) };
    const { body } = await fetch(new URL(`${CALLS}/optimise`, server.address), init);
    const reader = body!.pipeThrough(new TextDecoderStream()).getReader();
    assert.match((await reader.read()).value!, /^{"progress":{"stage":"search","fraction":0.5}}\n/);
    return reader;
  };
  await (await begin()).cancel();
  await stopped[0];
  // Browsers open connections ahead, and send nothing on them.
  using _idle = await Deno.connect({ hostname: "127.0.0.1", port: +new URL(server.address).port });
  const reader = await begin();
  await server[Symbol.asyncDispose]();
  await stopped[1];
  await reader.cancel();
});

Deno.test("a fault of the editor's own is reported on both sides", async () => {
  const faults: unknown[] = [], fault = new RangeError("broken");
  const broken = Object.assign(Object.create(editor), { suggest: () => Promise.reject(fault) });
  await using server = await serve(broken, (error) => faults.push(error));
  assert.deepEqual([await lastLine(server, "suggest", { draft }), faults], [{ error: "broken" }, [fault]]);
});
