import { surfaceArea } from "../geometry/mesh.ts";
import { buildPointBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import type { Solid } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { withShortEdges } from "../refine/cut_target.ts";
import type { Samples } from "../search/samples.ts";
import type { Framing } from "../view/framing.ts";
import type { Backdrop } from "./protocol.ts";

/** The surface is coloured by vertex, so its edges are cut to three times the spacing of the samples. */
const longestEdge = ({ mesh }: Solid, { areas }: Samples): number => 3 * Math.sqrt(surfaceArea(mesh) / areas.length);

/** For each point of `from`, the nearest of `to`. */
function nearest(from: Float64Array, to: Float64Array): Uint32Array {
  const bvh = buildPointBvh(to), closest = new Float64Array(4);
  return new Uint32Array(from.length / 3).map((_, i) => {
    distanceToSurface(bvh, ...pointAt(from, i), closest);
    return closest[3];
  });
}

export function backdropOf(solid: Solid, samples: Samples, framing: Framing): Backdrop {
  const { positions, triangles } = withShortEdges(solid.mesh, longestEdge(solid, samples));
  return {
    view: framing.view,
    toView: framing.matrix,
    surface: { positions: framing.place(positions), triangles },
    sampleOfVertex: nearest(positions, samples.positions),
    vertexOfSample: nearest(samples.positions, positions),
  };
}
