import { basename } from "node:path";
import {
  type OptimizedShape,
  type OptimizeOptions,
  optimizeShape,
  settingsOf,
} from "../applications/optimization/optimize.ts";
import type { ShapeProblem } from "../applications/optimization/problem.ts";
import { FileError, InputError } from "../base/errors.ts";
import { printable, textOf } from "../io/encoding.ts";
import { labelOf, readBytes } from "../io/files.ts";
import { diagramFiles } from "../output/diagram_files.ts";
import { checkResults, type ResultFiles, writeResults } from "../output/results_folder.ts";
import { csvOfRows } from "../view/plots/rows.ts";
import { announceViewer, type Command } from "./command.ts";

/** Several times the largest problem that is allowed. */
const MOST_BYTES = 10_000_000;

/** `optimizeShape` checks the fields. */
async function readProblem(path: string): Promise<ShapeProblem> {
  const bytes = await readBytes(path);
  if (bytes.length > MOST_BYTES) throw new FileError(`${labelOf(path)}: it is too large to be a problem`);
  try {
    return JSON.parse(textOf(bytes));
  } catch (cause) {
    throw new FileError(`${labelOf(path)}: it is not JSON: ${printable((cause as Error).message, 200)}`, { cause });
  }
}

async function contentsOf(
  { mesh, diagram, history, ...figures }: OptimizedShape,
  title: string,
  options: OptimizeOptions,
): Promise<ResultFiles> {
  const facts = { compliance: figures.compliance.toPrecision(4), volume: figures.volume.toPrecision(3) };
  const { "reconstruction.obj": shape, ...files } = await diagramFiles(diagram, mesh, {
    title,
    input: mesh,
    ...diagram,
    facts,
  });
  return {
    ...files,
    "shape.obj": shape,
    "history.csv": csvOfRows(history.map((row, step) => ({ step, ...row }))),
    "metrics.json": `${JSON.stringify({ ...figures, steps: history.length - 1, options }, null, 2)}\n`,
  };
}

export const optimize: Command = {
  summary: "Find the stiffest shape of a given volume round a graph, for the supports and loads in a JSON file.",
  operands: ["PROBLEM.json"],
  flags: {
    out: { value: "DIR", help: "Folder for the results", required: true },
    primitives: { value: "KIND", help: "generalized (default), or standard spheres and cones" },
    descent: { value: "NAME", help: "l-bfgs (default), or the paper's gradient" },
    steps: { value: "N", help: "At most N steps (default 400)" },
    tolerance: { value: "X", help: "Stop when 20 steps gain less than this share of the compliance (default 0.001)" },
  },
  async run({ operands: [path], text, number }, { signal, onProgress, note }): Promise<void> {
    const folder = text("out")!;
    const options = settingsOf({
      primitives: text("primitives") as OptimizeOptions["primitives"],
      descent: text("descent") as OptimizeOptions["descent"],
      steps: number("steps"),
      tolerance: number("tolerance"),
    });
    await checkResults(folder, "optimize");
    const shape = await optimizeShape(await readProblem(path), { ...options, signal, onProgress }).catch((error) => {
      throw error instanceof InputError ? new FileError(labelOf(`${path}: ${printable(error.message, 300)}`)) : error;
    });
    for (const line of shape.warnings) note("warning", line);
    await writeResults(folder, "optimize", await contentsOf(shape, basename(path, ".json"), options));
    const { history, compliance, meshCompliance, converged, betti, graphBetti } = shape;
    const [from, to, solid] = [history[0].compliance, compliance, meshCompliance].map((x) => x.toPrecision(4));
    console.log(`compliance ${from} to ${to} in ${history.length - 1} steps, ${converged ? "" : "not "}converged`);
    console.log(`the mesh: compliance ${solid}, volume ${shape.meshVolume.toPrecision(3)}`);
    console.log(`pieces, loops and cavities ${betti.join(", ")}; the graph's ${graphBetti.join(", ")}`);
    announceViewer(folder);
  },
};
