/** Running programs as a user would, for this folder's tests. */
import assert from "node:assert/strict";
import { join, resolve } from "node:path";
import { RECORD } from "../output/results_folder.ts";

export const ROOT = resolve(import.meta.dirname!, "../..");
export const FIXTURE = join(ROOT, "lib/diagram/test_version1.msd");
export const MSD = [Deno.execPath(), "run", "-qA", "--config", join(ROOT, "deno.json"), join(ROOT, "lib/cli/main.ts")];

export function start([program, ...args]: string[], cwd: string, more: Record<string, string> = {}) {
  // The task that runs the tests has set INIT_CWD, and an inner task would keep it.
  const { INIT_CWD: _, ...env } = { ...Deno.env.toObject(), NO_COLOR: "1", ...more } as Record<string, string>;
  return new Deno.Command(program, { args, cwd, env, clearEnv: true, stdin: "null", stdout: "piped", stderr: "piped" })
    .spawn();
}

export async function run(words: string[], cwd: string, env: Record<string, string> = {}) {
  const { code, stdout, stderr } = await start(words, cwd, env).output(), decoder = new TextDecoder();
  return { code, out: decoder.decode(stdout), err: decoder.decode(stderr) };
}

/** The standard output of a run that must succeed. */
export async function succeed(words: string[], cwd: string, env: Record<string, string> = {}) {
  const { code, out, err } = await run(words, cwd, env);
  assert.equal(code, 0, `${words.join(" ")}\n${out}${err}`);
  return out;
}

export async function assertRefusal(words: string[], cwd: string, cause: RegExp, env: Record<string, string> = {}) {
  const { code, out, err } = await run(words, cwd, env);
  assert.deepEqual({ code, out }, { code: 2, out: "" }, `${words.join(" ")}\n${err}`);
  assert.match(err, /^msd: .+\n$/);
  assert.match(err, cause);
}

/** Sends a signal at the first sign of progress. */
export async function interrupt(words: string[], cwd: string, signal: Deno.Signal, env: Record<string, string> = {}) {
  const child = start(words, cwd, env);
  let err = "";
  for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
    if (!err) child.kill(signal);
    err += text;
  }
  await child.stdout.cancel();
  return { code: (await child.status).code, err };
}

export function testInFolder(name: string, test: (folder: string) => Promise<void>) {
  Deno.test(name, async () => {
    const folder = await Deno.realPath(await Deno.makeTempDir({ prefix: "msd test " }));
    await test(folder).finally(() => Deno.remove(folder, { recursive: true }));
  });
}

/** All but the record of the results. */
export const namesIn = (folder: string) =>
  Array.from(Deno.readDirSync(folder), ({ name }) => name).filter((name) => name !== RECORD).sort();

export const BUILD_FILES = [
  "diagram.msd",
  "metrics.json",
  "primitives.obj",
  "reconstruction.obj",
  "skeleton.obj",
  "vertex_elements.csv",
  "view.html",
];
