/** The process of one row: `row_process.ts TASK.json OUTCOME.json`. It loads only what the row needs. */
import { pathToFileURL } from "node:url";
import type { Method } from "../baselines/method.ts";
import type { Diagram } from "../diagram/diagram.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Scene } from "../view/scene.ts";
import type { Findings } from "./row.ts";
import type { Outcome, Task } from "./task.ts";

const PANEL_PIXELS = 280;

/** In megabytes. On Linux, `maxRSS` would start from the peak of the process that started this one. */
function peakMemory(): number {
  const kibibytes = Deno.build.os === "linux"
    ? Number(Deno.readTextFileSync("/proc/self/status").match(/^VmHWM:\s*(\d+)/m)![1])
    : process.resourceUsage().maxRSS;
  return Math.round(kibibytes * 1024 / 1e6);
}

const baseline = async (name: string): Promise<Method> => (await import("../baselines/methods.ts")).METHODS[name];

async function perform({ subject, ...inputs }: Task): Promise<{ findings: Findings; scene?: Scene }> {
  const { seed, threads } = inputs;
  switch (subject.kind) {
    case "build": {
      const { findings, scene } = await (await import("./measure_build.ts")).measureBuild(subject.refine, inputs);
      return { findings, scene: subject.refine ? scene : undefined };
    }
    case "medial":
      return { findings: await (await import("./measure_medial.ts")).measureMedial(subject.path, inputs) };
    case "grid": {
      const { measureGrid } = await import("./measure_grid.ts"),
        { buildDiagram } = await import("../pipeline/build.ts");
      const represent = async (mesh: Mesh): Promise<Diagram | MedialMesh> =>
        subject.of === "msd"
          ? await buildDiagram(mesh, { seed, threads })
          : (await (await baseline("mat")).run(mesh, { seed, threads })).skeleton!;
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

async function outcomeOf(task: Task): Promise<Outcome> {
  try {
    const { findings, scene } = await perform(task);
    return { findings: { ...findings, peakMemory: peakMemory() }, picture: scene && await pictureOf(scene, findings) };
  } catch (error) {
    return { findings: { failure: String(error) } };
  }
}

const [taskFile, outcomeFile] = Deno.args;
await Deno.writeTextFile(outcomeFile, JSON.stringify(await outcomeOf(JSON.parse(await Deno.readTextFile(taskFile)))));
// A method may have left workers or timers behind.
Deno.exit(0);
