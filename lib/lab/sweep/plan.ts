/** The runs of a sweep, each under a key of all that its result depends on. */
import { methodSettings } from "../../baselines/msd/paper_budget.ts";
import type { InputOptions } from "../../io/read_mesh.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import { keyOf } from "../running/cache.ts";
import { type Code, codeOf } from "../running/source_hash.ts";
import { stateOfFiles } from "../shapes/file_state.ts";
import type { NamedMesh } from "../shapes/named.ts";
import type { Shape } from "../shapes/shapes.ts";
import type { Combination } from "./factors.ts";
import type { Functions } from "./functions.ts";
import { type ChosenMethod, filesOf, sourcesOf } from "./methods.ts";

export interface Run extends Combination {
  shape: Shape | NamedMesh;
  seed: number;
  loading: InputOptions;
  skeletonOnly: boolean;
  /** The options that are functions. `options` has the plain data. */
  functions: Functions;
  /** What a method that is a folder has for this shape. */
  files: { paths: string[]; sha256: string };
  code: Code;
  key: string;
}

/** Of the options of a build, the other methods take only the budget. */
function optionsFor({ method, options }: Combination): Pick<Run, "options" | "functions"> {
  const entries = Object.entries(method.kind === "msd" ? options : { budget: options.budget });
  const functions = Object.fromEntries(entries.filter(([, value]) => typeof value === "function"));
  return { functions, options: structuredClone(Object.fromEntries(entries.filter(([name]) => !(name in functions)))) };
}

/** msd's methods differ only in their options, so a build is shared however it was asked for. */
function recipeOf(method: ChosenMethod, options: BuildOptions): unknown {
  if (method.kind === "msd") return [methodSettings(options), options.medialAxis];
  // An object's code is not known, so its runs are never reused.
  return [method.name, options, method.kind === "object" && crypto.randomUUID()];
}

/** In the order of the rows: by shape, then by setting, then by seed. */
export async function planRuns(
  shapes: (Shape | NamedMesh)[],
  combinations: Combination[],
  seeds: readonly number[],
  forFiles: InputOptions,
  skeletonOnly: boolean = false,
): Promise<Run[]> {
  const codes = new Map<ChosenMethod, Code>(), runs: Run[] = [];
  for (const { method } of combinations) {
    if (!codes.has(method)) codes.set(method, codeOf(sourcesOf(method), method.name));
  }
  for (const shape of shapes) {
    const content = "sha256" in shape ? shape.sha256 : keyOf([shape.positions, shape.triangles]);
    const loading = "sha256" in shape ? { ...forFiles, repair: forFiles.repair || shape.repair } : {};
    for (const combination of combinations) {
      const { method, setting } = combination, code = codes.get(method)!;
      const { options, functions } = optionsFor(combination);
      const paths = filesOf(method, shape.name), files = { paths, sha256: (await stateOfFiles(paths)).sha256 };
      // Two functions with the same source can read different variables, so the key also holds the setting's names.
      const texts = Object.entries(functions).map(([name, value]) => [name, String(value), setting]);
      for (const seed of seeds) {
        const recipe = recipeOf(method, { ...options, seed });
        const key = keyOf([code.hash, content, loading, skeletonOnly, recipe, texts, files.sha256]);
        runs.push({ shape, setting, method, seed, loading, skeletonOnly, options, functions, files, code, key });
      }
    }
  }
  return runs;
}
