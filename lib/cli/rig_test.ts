import { assertRefuses, perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { reconstruct } from "../diagram/reconstruct.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { box, mapped } from "../geometry/test_shapes.ts";
import { saveMesh } from "../io/files.ts";
import { validGlb } from "../io/gltf/test_glb.ts";
import { FIXTURE, namesIn, testInFolder } from "./test_runs.ts";

testInFolder("rig writes a skinned mesh, and refuses another's diagram or a wrong name", async (folder) => {
  const rig = (mesh: string, out: string) => ["rig", `./${mesh}`, "--diagram", FIXTURE, "--out", `./${out}`];
  await saveMesh(join(folder, "own.obj"), await reconstruct(await loadDiagram(FIXTURE)));
  await saveMesh(join(folder, "other.obj"), mapped(box(), ([x, y, z]) => [x + 1000, y, z]));
  await assertRefuses(rig("other.obj", "a.glb"), folder, /test_version1.msd: the skeleton is not of this mesh/);
  await assertRefuses(rig("own.obj", "a.obj"), folder, /must end in .glb/);
  await perform(rig("own.obj", "a.glb"), folder);
  const { scene } = await validGlb(await Deno.readFile(join(folder, "a.glb")));
  assert.ok(scene.getObjectByName("mesh").isSkinnedMesh);
  assert.deepEqual(namesIn(folder), ["a.glb", "other.obj", "own.obj"]);
});
