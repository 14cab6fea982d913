import { helpFor, perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { loadDiagram } from "../diagram/storage.ts";
import { box, capsule, torus } from "../geometry/test_shapes.ts";
import { loadMedialAxis, loadMesh, saveMesh } from "../io/files.ts";
import { meshInfo } from "../repair/info.ts";
import { BLOCK, block, insideOut } from "../repair/test_solids.ts";
import { BUILD_FILES, FIXTURE, interrupt, MSD, namesIn, ROOT, run, succeed, testInFolder } from "./test_runs.ts";

const REFERENCE = Deno.readTextFileSync(join(ROOT, "docs/cli.md"));

Deno.test("the reference has every flag of its commands", async () => {
  const overview = await succeed([...MSD, "--help"], ROOT);
  assert.equal(await succeed([...MSD, "skeleton", "--help"], ROOT), `${await helpFor("skeleton")}\n`);
  for (const command of ["build", "info", "reconstruct", "skeleton", "demo", "notebook"]) {
    assert.match(overview, new RegExp(`^  ${command} `, "m"));
    const flags = (await helpFor(command)).match(/--[a-z-]+/g)!;
    assert.deepEqual(flags.filter((flag) => !new RegExp(`${flag}[ \`\\]]`).test(REFERENCE)), []);
  }
});

testInFolder("info prints one JSON object, and repairs on standard error", async (folder) => {
  await saveMesh(`${folder}/block.obj`, insideOut(block()));
  const { code, out, err } = await run([...MSD, "info", "block.obj", "--json"], folder);
  const { repairs, warnings, volume, ...facts } = JSON.parse(out);
  assert.deepEqual({ ...facts, volume: +volume.toFixed(12) }, BLOCK);
  assert.deepEqual([code, repairs.length, warnings, err], [0, 1, [], `repair: ${repairs[0]}\n`]);
});

testInFolder("through deno task, relative paths are the caller's", async (folder) => {
  await Deno.copyFile(FIXTURE, `${folder}/a.msd`);
  const task = [Deno.execPath(), "task", "-q", "--config", join(ROOT, "deno.json"), "msd"];
  await succeed([...task, "skeleton", "a.msd", "--out", "new/a.ma"], folder);
  assert.deepEqual(await loadMedialAxis(`${folder}/new/a.ma`), (await loadDiagram(FIXTURE)).skeleton);
});

testInFolder("an inherited INIT_CWD does not redirect paths", async (folder) => {
  const inherited = { INIT_CWD: folder }, task = [Deno.execPath(), "task", "-q", "msd"];
  await succeed([...MSD, "skeleton", "lib/diagram/test_version1.msd", "--out", `${folder}/a.ma`], ROOT, inherited);
  if (Deno.build.os !== "linux") return;
  await succeed(
    [...task, "skeleton", "test_version1.msd", "--out", `${folder}/b.ma`],
    join(ROOT, "lib/diagram"),
    inherited,
  );
});

testInFolder(
  "a build moves a normalised axis back, and measures the distance to the file as it came",
  async (folder) => {
    const { positions, triangles } = box(4, 1, 1);
    await saveMesh(`${folder}/bar.obj`, { positions, triangles: triangles.subarray(0, 30) });
    await Deno.writeTextFile(`${folder}/bar.ma`, "2 1 0\nv -3.75 0 0 1.25\nv 3.75 0 0 1.25\ne 0 1\n");
    await perform(["build", "./bar.obj", "--medial", "./bar.ma", "--threads", "1", "--out", "./o"], folder);
    const { hausdorff, fileHausdorff, warnings } = JSON.parse(await Deno.readTextFile(`${folder}/o/metrics.json`));
    assert.match(warnings.join(), /the repair moved the surface by 1\d.*centred in \[-5, 5\]³, and was moved back/);
    // The middle of the missing end is half a unit from the file's surface.
    assert.ok(hausdorff < 5 && Math.abs(fileHausdorff - 12.5) < 1, `${hausdorff} and ${fileHausdorff}`);
  },
);

testInFolder("a skeleton alone is the one that a build starts from, and takes the build's place", async (folder) => {
  const text = (name: string) => Deno.readTextFileSync(`${folder}/o/${name}`);
  await saveMesh(`${folder}/capsule.ply`, capsule(4));
  await succeed([...MSD, "build", "capsule.ply", "--out", "o"], folder);
  const [skeleton, built] = [text("skeleton.obj"), JSON.parse(text("metrics.json"))];
  const out = await succeed([...MSD, "build", "capsule.ply", "--out", "o", "--skeleton-only"], folder);
  assert.match(out, /skeleton error 0\.\d\d%/);
  assert.deepEqual(namesIn(`${folder}/o`), ["metrics.json", "skeleton.obj", "view.html"]);
  assert.equal(text("skeleton.obj"), skeleton);
  assert.equal(JSON.parse(text("metrics.json")).skeletonError, built.skeletonError);
});

testInFolder("a build writes its files, and the diagram alone gives its reconstruction", async (folder) => {
  const mesh = capsule(4), text = (name: string) => Deno.readTextFileSync(`${folder}/o/${name}`);
  await saveMesh(`${folder}/capsule.ply`, mesh);
  await Deno.writeTextFile(`${folder}/axis.ma`, "3 2 0\nv -2 0 0 1\nv 0 0 0 1\nv 2 0 0 1\ne 0 1\ne 1 2\n");
  const flags = "--medial axis.ma --seed 7 --w 5 --growth-steps 20 --directions 100 --count-weight 0.001 --threads 1";
  const out = await succeed([...MSD, "build", "capsule.ply", "--out", "o", ...flags.split(" ")], folder);
  assert.ok(out.includes(pathToFileURL(`${folder}/o/view.html`).href), out);
  assert.deepEqual(namesIn(`${folder}/o`), BUILD_FILES);

  const metrics = JSON.parse(text("metrics.json")), { seed, fit, weights } = metrics.options;
  for (const key of "v e f d c eps1 eps2 eps areaEps1 areaEps2 hausdorff coverage bytes".split(" ")) {
    assert.ok(Number.isFinite(metrics[key]), key);
  }
  assert.deepEqual([...Object.keys(metrics), ...BUILD_FILES].filter((key) => !REFERENCE.includes(`\`${key}\``)), []);
  assert.deepEqual(
    Object.keys(metrics.seconds).join(" "),
    "read medial search refine reconstruct measure encode total",
  );
  assert.deepEqual([seed, fit, weights.count], [7, { w: 5, growthSteps: 20, directions: 100 }, 0.001]);
  assert.ok(metrics.eps < 0.03 && metrics.keepsTopology);
  assert.equal(metrics.bytes, Deno.statSync(`${folder}/o/diagram.msd`).size);

  const names = text("primitives.obj").match(/(?<=^o ).*/gm)!, rows = text("vertex_elements.csv").trim().split("\n");
  assert.deepEqual([names.length, text("skeleton.obj").match(/^v /gm)!.length], [metrics.d, metrics.v]);
  assert.equal(rows.length, 1 + mesh.positions.length / 3);
  assert.ok(rows.slice(1).every((row, v) => names.some((name) => row === `${v},${name}`)));
  assert.match(text("view.html"), /<title>capsule\.ply<\/title>/);

  await Deno.remove(`${folder}/capsule.ply`);
  await succeed([...MSD, "reconstruct", "o/diagram.msd", "--out", "o/again.obj"], folder);
  assert.equal(text("again.obj"), text("reconstruction.obj"));
});

testInFolder("reconstruct writes each mesh format", async (folder) => {
  for (const name of ["a.obj", "a.ply", "a.stl", "a.GLB"]) {
    await perform(["reconstruct", FIXTURE, "--out", `./${name}`], folder);
    const { components, genus, volume } = meshInfo(await loadMesh(`${folder}/${name}`));
    assert.deepEqual([components, genus, volume.toFixed(3)], [1, 0, "6.765"], name);
  }
});

testInFolder("skeleton writes each format, and warns of what SWC drops", async (folder) => {
  const contents = {
    obj: /^l 1 2\nf 2 3 4$/m,
    ma: /^4 4 1$/m,
    json: /"radii":\s*\[0\.5,\s*0\.5,\s*0\.5,\s*0\.375\]/,
    swc: /^1 1 -1\.5 0 0 0\.5 -1$/m,
  };
  for (const [format, content] of Object.entries(contents)) {
    const { err } = await perform(["skeleton", FIXTURE, "--out", `./a.${format}`], folder);
    assert.equal(err.startsWith("warning: "), format === "swc");
    assert.match(await Deno.readTextFile(`${folder}/a.${format}`), content);
  }
});

if (Deno.build.os !== "windows") {
  testInFolder("an interrupted or killed build leaves earlier outputs whole", async (folder) => {
    await saveMesh(`${folder}/torus.obj`, torus());
    await Deno.mkdir(`${folder}/o`);
    for (const name of BUILD_FILES) await Deno.writeTextFile(`${folder}/o/${name}`, name);
    const words = [...MSD, "build", "torus.obj", "--out", "o", "--search", "nelder-mead", "--threads", "2"];
    const { code, err } = await interrupt(words, folder, "SIGINT");
    assert.deepEqual([code, err.trim().split("\n").at(-1)], [130, "msd: cancelled"]);
    assert.equal((await interrupt(words, folder, "SIGKILL")).code, 137);
    assert.deepEqual(namesIn(`${folder}/o`).map((name) => Deno.readTextFileSync(`${folder}/o/${name}`)), BUILD_FILES);
  });
}
