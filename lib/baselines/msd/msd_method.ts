import { countsOf } from "../../diagram/metrics.ts";
import { reconstruct } from "../../diagram/reconstruct.ts";
import { runPipeline } from "../../pipeline/build.ts";
import type { Method, MethodResult } from "../method.ts";
import { Stages } from "../stages.ts";

/** The medial skeletal diagram at its defaults, with or without refinement. */
export function msdMethod(name: string, refine: boolean): Method {
  return {
    name,
    async run(mesh, options = {}): Promise<MethodResult> {
      const stages = new Stages(options), { threads, signal, onProgress } = options;
      const [diagram, union] = await runPipeline(mesh, { ...options, refine }), { skeleton, report } = diagram;
      const reconstruction = union ?? await stages.run(
        "reconstruct",
        () => reconstruct(diagram, { threads, signal, onProgress }),
      );
      const seconds = { ...report.seconds, ...stages.seconds };
      return { counts: countsOf(diagram), skeleton, reconstruction, seconds, warnings: report.warnings };
    },
  };
}
