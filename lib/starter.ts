// A first build, as `msd init` writes it.
import { buildDiagram, exampleMesh, measure, reconstruct } from "msd";
import { savePicture } from "msd/lab";
import { show } from "msd/view";

// For a mesh of your own, import loadMesh and write: await loadMesh("hand.obj")
const mesh = await exampleMesh();
const diagram = await buildDiagram(mesh);
await show(diagram, { input: mesh });
await show([measure(mesh, await reconstruct(diagram))]);
await savePicture("out/skeleton.png", diagram.skeleton, { input: mesh });
