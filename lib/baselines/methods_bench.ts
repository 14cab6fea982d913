/** The comparison methods on the bunny, each from the mesh to its reconstruction or hulls. */
import { exampleMesh } from "../io/example.ts";
import { METHODS } from "./methods.ts";

const mesh = await exampleMesh();

for (const name of ["qmat", "matfp", "p2s-no-network", "coacd"]) {
  Deno.bench(name, { group: "baselines", baseline: name === "qmat", n: 1, warmup: 0 }, async () => {
    await METHODS[name].run(mesh);
  });
}
