/** New primitives for a posed surface. */
import { type ThreadOptions, threadsOf } from "../../base/call_options.ts";
import { checkpointFor, stageRunner } from "../../base/progress.ts";
import type { Diagram } from "../../diagram/diagram.ts";
import { measure } from "../../diagram/metrics.ts";
import { topologyOf } from "../../diagram/topology.ts";
import type { MedialMesh } from "../../geometry/medial_mesh.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import { type Solid, solidOf } from "../../geometry/solid.ts";
import { computeMedialAxis } from "../../medial/medial_axis.ts";
import { settingsOf } from "../../pipeline/options.ts";
import { makePrimitives } from "../../pipeline/primitives.ts";
import { measuredInside } from "../../pipeline/stages.ts";
import { buildPool } from "../../pipeline/tasks.ts";
import { posedSolid } from "./posed_solid.ts";

/** A union that strays from the posed surface by more than this, in percent of its size, is at fault. */
const NOTICEABLE = 1;
/** A new vertex costs this many times as much as in a build, so that shallow pits get none. */
const VERTEX_PRICE = 2;

export interface Posed {
  diagram: Diagram;
  reconstruction: Mesh;
  warnings: string[];
}

/** `error` is the Hausdorff distance in percent, plus 1 for each shell or handle too many or too few. */
async function fitted(
  solid: Solid,
  inside: MedialMesh,
  mayGrow: boolean,
  options: ThreadOptions,
): Promise<Posed & { error: number }> {
  const settings = settingsOf({});
  const axis = mayGrow ? await computeMedialAxis(solid, settings.seed, checkpointFor("medial", options)) : undefined;
  const room = axis && { axis, elements: Infinity, price: VERTEX_PRICE };
  using pool = buildPool(threadsOf(options), options.signal);
  const { skeleton, primitives, union, warnings } = await makePrimitives(
    solid,
    inside,
    settings,
    pool,
    stageRunner(options, {}),
    room,
  );
  const { hausdorff } = measure(solid.mesh, union!), wanted = topologyOf(solid.mesh), found = topologyOf(union!);
  if (hausdorff > NOTICEABLE) {
    warnings.push(`the primitives miss the posed surface by up to ${hausdorff.toFixed(1)}% where no element sees it`);
  }
  const error = hausdorff + Math.abs(found.components - wanted.components) + Math.abs(found.genus - wanted.genus);
  return { diagram: { skeleton, primitives }, reconstruction: union!, warnings, error };
}

/**
 * A bend can hide a part of the solid from every element, which leaves a pit, a tunnel or a void. If it does, the
 * skeleton gains vertices that see that part, as in a build.
 */
export async function refit(rest: Mesh, surface: Mesh, skeleton: MedialMesh, options: ThreadOptions): Promise<Posed> {
  const { mesh, warnings } = await posedSolid(surface, skeleton, options);
  const solid = solidOf(mesh), inside = measuredInside(solid, skeleton, "the pose");
  const plain = await fitted(solid, inside, false, options);
  const grown = plain.error < NOTICEABLE ? plain : await fitted(solid, inside, true, options);
  const { diagram, reconstruction, warnings: ofFit } = grown.error < plain.error ? grown : plain;
  const before = topologyOf(rest), after = topologyOf(reconstruction);
  if (before.components !== after.components || before.genus !== after.genus) {
    warnings.push(
      `the posed union's shells and genus are ${after.components} and ${after.genus}, and at rest ` +
        `${before.components} and ${before.genus}: parts that meet leave tunnels and voids`,
    );
  }
  return { diagram, reconstruction, warnings: [...ofFit, ...warnings] };
}
