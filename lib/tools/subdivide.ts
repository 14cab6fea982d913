/** Writes a mesh with each triangle cut in 1, 16 and 64, to measure how time and memory grow. Run by `deno task subdivide`. */
import { join } from "node:path";
import { InputError, OptionError } from "../base/errors.ts";
import { returnToCaller } from "../cli/caller.ts";
import { subdivided } from "../geometry/test_shapes.ts";
import { loadMesh, saveMesh } from "../io/files.ts";

returnToCaller();
try {
  if (Deno.args.length !== 2) throw new OptionError("usage: deno task subdivide MESH DIR");
  const [path, folder] = Deno.args;
  const mesh = await loadMesh(path);
  for (const times of [0, 2, 3]) {
    const finer = subdivided(mesh, times);
    await saveMesh(join(folder, `${finer.triangles.length / 3}.obj`), finer);
  }
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  Deno.exit(2);
}
