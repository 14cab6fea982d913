/** The parts of a diagram's files that a second thread can make while the first does other things. */
import { Pool } from "../base/pool.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { encodeDiagram } from "../diagram/msd_file.ts";
import type { ThicknessMap } from "../diagram/queries/thickness_map.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { withThickness } from "../view/thickness_layer.ts";
import { viewerScripts } from "../view/viewer_scripts.ts";

/** What the viewer needs that does not depend on the diagram. */
export interface ViewerParts {
  thickness?: ThicknessMap;
  scripts: string;
}

/** The work on so many triangles takes about two seconds, of which a thread's cold start is a small part. */
const LONG_WORK = 150_000;

/** Whether a second thread saves time on some meshes. In a short build the compiler keeps one more core busy already. */
export function paysAside(threads: number, meshes: readonly Mesh[]): boolean {
  const count = meshes.reduce((sum, { triangles }) => sum + triangles.length / 3, 0);
  return threads > (count > LONG_WORK ? 1 : 2);
}

export const SIDE_WORK = {
  worker: new URL("./side_worker.ts", import.meta.url),
  isUninterruptible: true,
  tasks: {
    async viewerParts(input: Mesh): Promise<ViewerParts> {
      const { thickness } = await withThickness({ title: "", input });
      return { thickness, scripts: await viewerScripts() };
    },
    encode: (diagram: Diagram): Uint8Array => encodeDiagram(diagram),
  },
};

type SideTasks = typeof SIDE_WORK.tasks;

/** Gives each task a thread that ends with it: an idle thread would keep all its garbage. */
export class SideWork {
  private readonly pools = new DisposableStack();

  constructor(private readonly threads: number, private readonly signal?: AbortSignal) {}

  start<Name extends keyof SideTasks>(
    name: Name,
    input: Parameters<SideTasks[Name]>[0],
  ): Promise<Awaited<ReturnType<SideTasks[Name]>>> {
    const pool = this.pools.use(new Pool(SIDE_WORK, this.threads, this.signal));
    const result = pool.run(name, input).finally(() => pool[Symbol.dispose]());
    // It is awaited later, or never if the build fails first.
    result.catch(() => {});
    return result;
  }

  [Symbol.dispose](): void {
    this.pools.dispose();
  }
}
