/** The searches on the bunny's medial axis, on one thread. Each name says what the search achieves. */
import { checkpointFor } from "../base/progress.ts";
import { solidOf } from "../geometry/solid.ts";
import { exampleMesh } from "../io/example.ts";
import { buildDiagram } from "./build.ts";
import { runSearch } from "./find_skeleton.ts";

const mesh = await exampleMesh(), solid = solidOf(mesh);

for (const search of ["structure", "greedy", "nelder-mead"] as const) {
  const { medialAxis, primitives, report } = await buildDiagram(mesh, { search });
  const name = `${search}: ${primitives.length} elements carry ${(100 * report.coverage).toFixed(2)}%`;
  Deno.bench(name, { group: "search", baseline: search === "structure", n: 3, warmup: 1 }, async () => {
    await runSearch(solid, medialAxis, report.options, checkpointFor("search"));
  });
}
