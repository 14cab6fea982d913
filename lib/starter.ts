// A first build, as `msd init` writes it.
import { buildDiagram, exampleMesh, loadMesh, measure, reconstruct } from "msd";
import { savePicture } from "msd/lab";
import { show } from "msd/view";

// For a mesh of your own, give its file, such as "hand.obj".
const path = "";
const mesh = path ? await loadMesh(path) : await exampleMesh();
const diagram = await buildDiagram(mesh);
await show(diagram, { input: mesh });
await show([measure(mesh, await reconstruct(diagram))]);
await savePicture("out/skeleton.png", diagram.skeleton, { input: mesh });
