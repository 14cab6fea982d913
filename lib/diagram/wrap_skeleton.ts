import { elementName, elementsOf, type MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { Checkpoint } from "../geometry/progress.ts";
import { triangleAreas } from "../geometry/sampling.ts";
import { type Solid, solidOf } from "../geometry/solid.ts";
import { elementAt } from "../primitives/element.ts";
import { cutTarget } from "../refine/cut_target.ts";
import type { Refined } from "../refine/refine.ts";
import { shareOut } from "../refine/share_out.ts";
import { blocksAny, type Vent } from "../refine/voids.ts";
import type { Primitive } from "./diagram.ts";
import type { Settings } from "./options.ts";
import type { Pool } from "./pool.ts";

export interface Wrapping {
  primitives: Primitive[];
  /** The share of the target's area that refined primitives carry. */
  carried?: number;
  warnings: string[];
  /** The same, with refined primitives pulled out of the way of some vents. */
  vented?: (vents: Vent[], checkpoint: Checkpoint) => Promise<Wrapping>;
}

/** Awaits some tasks, reporting progress between two fractions as they end. */
function all<T>(tasks: Promise<T>[], checkpoint: Checkpoint, from: number, to: number): Promise<T[]> {
  let done = 0;
  return Promise.all(tasks.map(async (task) => {
    const result = await task;
    await checkpoint(from + (to - from) * ++done / tasks.length);
    return result;
  }));
}

function carriedShare(target: Mesh, refined: readonly Refined[]): number {
  const areas = triangleAreas(target), missing = areas.slice();
  for (const { carried } of refined) for (const t of carried) missing[t] = 0;
  return 1 - missing.reduce((a, b) => a + b) / areas.reduce((a, b) => a + b);
}

/** Gives each element of a skeleton its primitive. */
export async function wrapSkeleton(
  solid: Solid,
  skeleton: MedialMesh,
  { fit, refine, containment = true }: Pick<Settings, "fit" | "refine" | "containment">,
  pool: Pool,
  checkpoint: Checkpoint,
): Promise<Wrapping> {
  const simplices = elementsOf(skeleton), elements = simplices.map((s) => elementAt(skeleton, s));
  const named = (meshes: Mesh[]): Primitive[] => meshes.map((mesh, i) => ({ element: simplices[i], ...mesh }));
  if (!refine) {
    pool.share({ solid, fit });
    const meshes = await all(elements.map((element) => pool.run("fit", element)), checkpoint, 0, 1);
    return { primitives: named(meshes), warnings: [] };
  }
  const cut = cutTarget(solid, elements), target = cut === solid.mesh ? solid : solidOf(cut);
  pool.share({ solid: target, fit });
  const claims = await all(elements.map((element) => pool.run("claim", element)), checkpoint, 0, 0.4);
  const patches = shareOut(target.mesh, claims);

  const wrappingOf = (refined: Refined[]): Wrapping => {
    const degraded = simplices.filter((_, i) => refined[i].degraded).map(elementName).join(", ");
    return {
      primitives: named(refined.map(({ mesh }) => mesh)),
      carried: carriedShare(target.mesh, refined),
      warnings: degraded ? [`these primitives could only be fitted, not refined: ${degraded}`] : [],
      async vented(vents, checkpoint): Promise<Wrapping> {
        const clear = async (primitive: Refined, i: number): Promise<Refined> =>
          blocksAny(vents, primitive.mesh) ? await pool.run("vent", [elements[i], primitive, vents]) : primitive;
        return wrappingOf(await all(refined.map(clear), checkpoint, 0, 1));
      },
    };
  };
  const tasks = elements.map((element, i) => pool.run("refine", [element, patches[i], containment]));
  const wrapping = wrappingOf(await all(tasks, checkpoint, 0.4, 1));
  // A vent pulls vertices in, which is containment too.
  return containment ? wrapping : { ...wrapping, vented: undefined };
}
