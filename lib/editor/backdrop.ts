import { Matrix4 } from "three";
import { bounds, surfaceArea } from "../geometry/mesh.ts";
import { buildPointBvh } from "../geometry/queries/bvh.ts";
import { distanceToSurface } from "../geometry/queries/bvh_queries.ts";
import type { Solid } from "../geometry/solid.ts";
import { addScaled, pointAt, scale, sub } from "../geometry/vector.ts";
import { withShortEdges } from "../refine/cut_target.ts";
import type { Samples } from "../search/samples.ts";
import type { Framing } from "../view/framing.ts";
import type { Backdrop } from "./protocol.ts";

/** Three samples long. */
const longestEdge = ({ mesh }: Solid, { areas }: Samples): number => 3 * Math.sqrt(surfaceArea(mesh) / areas.length);

/** For each point of `from`, the nearest of `to`. */
function nearest(from: Float64Array, to: Float64Array): Uint32Array {
  const bvh = buildPointBvh(to), closest = new Float64Array(4);
  return new Uint32Array(from.length / 3).map((_, i) => {
    distanceToSurface(bvh, ...pointAt(from, i), closest);
    return closest[3];
  });
}

/** The framing as a matrix, read off the images of a corner of the shape's box and the three edges from it. */
function matrixOf({ place }: Framing, { mesh, size }: Solid): Matrix4 {
  const { min } = bounds(mesh.positions);
  const ends = [0, 1, 2].flatMap((k) => addScaled(min, [+(k === 0), +(k === 1), +(k === 2)], size));
  const images = place(Float64Array.of(...min, ...ends)), corner = pointAt(images, 0);
  const columns = [1, 2, 3].flatMap((k) => [...scale(sub(pointAt(images, k), corner), 1 / size), 0]);
  return new Matrix4().fromArray([...columns, ...corner, 1]).multiply(new Matrix4().makeTranslation(...scale(min, -1)));
}

export function backdropOf(solid: Solid, samples: Samples, framing: Framing): Backdrop {
  const { positions, triangles } = withShortEdges(solid.mesh, longestEdge(solid, samples));
  return {
    view: framing.view,
    toView: matrixOf(framing, solid).toArray(),
    surface: { positions: framing.place(positions), triangles },
    sampleOfVertex: nearest(positions, samples.positions),
    vertexOfSample: nearest(samples.positions, positions),
  };
}
