// Follows docs/install.md outside the checkout. Needs npm, git and nbconvert; the git URL installs the last commit.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { ball, torus } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import { assertRefusal, BUILD_FILES, interrupt, namesIn, ROOT, succeed, testInFolder } from "./test_runs.ts";

const GUIDE = Deno.readTextFileSync(`${ROOT}/docs/install.md`);
const documented = (language: string) => GUIDE.match(new RegExp("```" + language + "\n([^]*?)```"))![1];

async function pack(folder: string) {
  return `${folder}/${(await succeed(["npm", "pack", "--silent", "--pack-destination", folder], ROOT)).trim()}`;
}

async function checkCommand(msd: string, folder: string, env: Record<string, string>) {
  await saveMesh(`${folder}/here/ball.obj`, ball(2));
  await succeed([msd, "build", "ball.obj", "--out", "../built", "--threads", "2"], `${folder}/here`, env);
  assert.deepEqual(namesIn(`${folder}/built`), BUILD_FILES);
  const [, packed] = Deno.readTextFileSync(`${folder}/built/view.html`).match(/id="modules">([^<]*)/)!;
  const modules = JSON.parse(gunzipSync(Uint8Array.fromBase64(packed)).toString());
  assert.ok(modules["viewer.ts"] && Object.values(modules).join().includes("class WebGLRenderer"));

  await assertRefusal([msd, "info", "none.obj"], folder, /none\.obj: cannot read/, env);
  await saveMesh(`${folder}/torus.obj`, torus());
  const slow = [msd, "build", "torus.obj", "--out", "never", "--search", "nelder-mead"];
  const { code, err } = await interrupt(slow, folder, "SIGINT", env);
  assert.deepEqual([code, err.trim().split("\n").at(-1)], [130, "msd: cancelled"]);
  assert.equal((await interrupt(slow, folder, "SIGTERM", env)).code, 143);
  assert.ok(!namesIn(folder).includes("never"));
}

async function checkLibrary(folder: string, env: Record<string, string>) {
  await saveMesh(`${folder}/hand.obj`, ball(2));
  await succeed(["npx", "--no", "--", "msd", "init"], folder, env);
  const { imports: _, ...least } = JSON.parse(Deno.readTextFileSync(`${folder}/deno.json`));
  assert.deepEqual(least, JSON.parse(documented("json")));
  await Deno.writeTextFile(`${folder}/script.ts`, documented("ts"));
  const out = await succeed(["npx", "--no", "--", "deno", "run", "-A", "--no-lock", "script.ts"], folder, env);
  assert.match(out, /elements (2[7-9]|30) \(\d+ v, \d+ e, \d+ f\)[^]*hausdorff/);

  const header = "NRRD0004\ntype: uchar\ndimension: 3\nsizes: 3 3 3\nspacings: 1 1 1\nencoding: raw\n\n";
  await Deno.writeTextFile(`${folder}/mask.nrrd`, header + "\0" + "\x01".repeat(26));
  const study = `import { loadMesh } from "msd"; import { sweep } from "msd/lab"; await loadMesh("mask.nrrd");
    await (await sweep({ shapes: ["hand.obj"] })).save("study");`;
  await Deno.writeTextFile(`${folder}/study.ts`, study);
  await succeed(["npx", "--no", "--", "deno", "run", "-A", "--no-lock", "study.ts"], folder, env);
  assert.ok(namesIn(`${folder}/study`).includes("d.pdf") && namesIn(`${folder}/.msd-cache/results`).length > 0);

  // A page, which `--execute` would leave out, is asked for in the notebook itself.
  const source = `Deno.env.delete("MSD_STILLS");\n${documented("ts")}`, path = `${folder}/mine.ipynb`;
  const cells = [{ cell_type: "code", execution_count: null, metadata: {}, outputs: [], source }];
  await Deno.writeTextFile(path, JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 4 }));
  await succeed(["npx", "--no", "--", "msd", "notebook", "--execute", "mine.ipynb"], folder, env);
  const { outputs } = JSON.parse(Deno.readTextFileSync(path)).cells[0];
  const { data } = outputs.find((output) => `${output.data?.["text/html"]}`.includes("<iframe"));
  assert.deepEqual(Object.keys(data).sort(), ["image/png", "text/html"]);
}

async function checkInstall(source: string, folder: string) {
  const env = { DENO_DIR: `${folder}/cache` }, installed = `${folder}/node_modules/msd`;
  await Deno.writeTextFile(`${folder}/package.json`, "{}");
  await succeed(["npm", "install", "--ignore-scripts", "--no-audit", "--no-fund", source], folder);
  const files = readdirSync(installed, { recursive: true, encoding: "utf8" });
  assert.deepEqual(
    files.filter((path) => /_test\.|_e2e\.|_bench\.|\/test_|\.ipynb$|^results|^out|cache(\/|$)/.test(path)),
    [],
  );
  const lock = Deno.readTextFileSync(`${installed}/deno.lock`);
  await checkCommand(`${folder}/node_modules/.bin/msd`, folder, env);
  await checkLibrary(folder, env);
  assert.deepEqual(readdirSync(installed, { recursive: true, encoding: "utf8" }), files);
  assert.equal(Deno.readTextFileSync(`${installed}/deno.lock`), lock);
}

testInFolder("from a tarball, the command and the library work", async (folder) => {
  await checkInstall(await pack(folder), folder);
});

testInFolder("from a git URL, the command and the library work", async (folder) => {
  await checkInstall(`git+${pathToFileURL(ROOT)}`, folder);
});

testInFolder("installed globally, the command works", async (folder) => {
  await succeed(["npm", "install", "-g", "--prefix", `${folder}/global`, "--no-audit", await pack(folder)], folder);
  await checkCommand(`${folder}/global/bin/msd`, folder, {});
});
