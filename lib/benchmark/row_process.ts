/** The process of one row. It loads only what the row needs. */
import { pathToFileURL } from "node:url";
import type { Method } from "../baselines/method.ts";
import type { Diagram } from "../diagram/diagram.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { peakMemory, serveTasks } from "../lab/running/task_process.ts";
import type { Scene } from "../view/scene.ts";
import type { Findings } from "./row.ts";
import type { Outcome, Task } from "./task.ts";

const PANEL_PIXELS = 280;

const baseline = async (name: string): Promise<Method> => (await import("../baselines/methods.ts")).METHODS[name];

async function perform({ subject, ...inputs }: Task): Promise<{ findings: Findings; scene?: Scene }> {
  const { seed, threads } = inputs;
  switch (subject.kind) {
    case "build": {
      const { findings, scene } = await (await import("./measure_build.ts")).measureBuild(subject.refine, inputs);
      return { findings, scene: subject.refine ? scene : undefined };
    }
    case "medial":
    case "point2skeleton":
      return { findings: await (await import("./measure_medial.ts")).measureMedial(subject, inputs) };
    case "grid": {
      const { measureGrid } = await import("./measure_grid.ts"),
        { buildDiagram } = await import("../pipeline/build.ts");
      const represent = async (mesh: Mesh): Promise<Diagram | MedialMesh> =>
        subject.of === "msd"
          ? await buildDiagram(mesh, { seed, threads })
          : (await (await baseline(subject.of)).run(mesh, { seed, threads })).skeleton!;
      return { findings: await measureGrid(represent, inputs) };
    }
    default: {
      const method: Method = subject.kind === "module"
        ? (await import(pathToFileURL(subject.path).href)).default
        : await baseline(subject.name);
      return { findings: await (await import("./measure_method.ts")).measureMethod(method, inputs) };
    }
  }
}

async function pictureOf(scene: Scene, { d, eps }: Findings): Promise<string> {
  const { renderSheet } = await import("../view/picture.ts");
  const skeleton = { ...scene, title: `${scene.title}: d = ${d}` };
  const error = { ...scene, title: `eps = ${eps!.toFixed(4)}%` };
  return renderSheet([{ scene: skeleton, layer: "skeleton" }, { scene: error, layer: "error" }], { size: PANEL_PIXELS })
    .toBase64();
}

await serveTasks(async (task: Task): Promise<Outcome> => {
  const { findings, scene } = await perform(task);
  return { findings: { ...findings, peakMemory: peakMemory() }, picture: scene && await pictureOf(scene, findings) };
});
