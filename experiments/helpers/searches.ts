/** The course of a search alone, without the primitives of its result. */
import { trial } from "msd/lab";
import { checkpointFor } from "../../lib/base/progress.ts";
import type { Mesh } from "../../lib/geometry/mesh.ts";
import { solidOf } from "../../lib/geometry/solid.ts";
import { cpuClock } from "../../lib/lab/running/cpu_clock.ts";
import { computeMedialAxis } from "../../lib/medial/medial_axis.ts";
import { runSearch as search } from "../../lib/pipeline/find_skeleton.ts";
import { type BuildOptions, type SearchSnapshot, settingsOf } from "../../lib/pipeline/options.ts";

/** `seconds` is processor time since the search began, on one thread. */
type TimedStep = SearchSnapshot & { seconds: number };

export const runSearch: (mesh: Mesh, options: BuildOptions) => Promise<TimedStep[]> = trial(
  import.meta.url,
  "search",
  async (mesh, options) => {
    const settings = settingsOf(options);
    const solid = solidOf(mesh);
    const steps: TimedStep[] = [];
    const checkpoint = checkpointFor("");
    const axis = await computeMedialAxis(solid, settings.seed, checkpoint), clock = cpuClock();
    const onStep = (step: SearchSnapshot): void => {
      steps.push({ ...step, seconds: clock() });
    };
    await search(solid, axis, { ...settings, onStep }, checkpoint);
    return steps;
  },
);

/** The steps that lowered the least energy so far, and that state again at the search's end. */
export function improvements(steps: readonly TimedStep[]): TimedStep[] {
  const better = [steps[0]], last = steps.at(-1)!;
  for (const step of steps) if (step.energy < better.at(-1)!.energy) better.push(step);
  return [...better, { ...better.at(-1)!, evaluations: last.evaluations, seconds: last.seconds }];
}
