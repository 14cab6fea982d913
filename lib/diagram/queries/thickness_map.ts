/** Thickness over a whole surface, however it is cut into triangles. */
import FlatQueue from "flatqueue";
import { type Checkpoint, checkpointFor, type Control, during } from "../../base/progress.ts";
import { checked, CONTROL, optionsOf } from "../../base/schema.ts";
import { HalfedgeMesh } from "../../geometry/halfedge_mesh.ts";
import { type Mesh, nextHalfedge, surfaceArea } from "../../geometry/mesh.ts";
import { asMesh } from "../../geometry/schemas.ts";
import { type Solid, solidOf } from "../../geometry/solid.ts";
import { distanceAt, lerp, pointAt } from "../../geometry/vector.ts";
import { concaveEdges, type Edge, type Neck, necksBetween, neckUnder } from "./necks.ts";
import { thicknessOf, vertexNormals } from "./thickness.ts";

/** A surface with the thickness at each of its vertices. */
export interface ThicknessMap extends Mesh {
  thickness: Float64Array;
}

/** The map is smoothed over the area that falls to each of so many balls. Every viewer has one, so they are few. */
const BALLS = 500;
/** That many are enough for a picture of any shape, and leave only slivers long. */
const MOST_SPLITS = 10_000;

/** A closed mesh that gains vertices on its edges. */
class Splitter {
  private readonly positions: number[];
  readonly halfedges: HalfedgeMesh;

  constructor({ positions, triangles }: Mesh) {
    this.positions = Array.from(positions);
    this.halfedges = new HalfedgeMesh(triangles, positions.length / 3);
  }

  lengthOf([a, b]: Edge): number {
    return distanceAt(this.positions, a, b);
  }

  /** Returns the new vertex. */
  split([a, b]: Edge, share: number): number {
    const { positions, halfedges } = this;
    const v = positions.push(...lerp(pointAt(positions, a), pointAt(positions, b), share)) / 3 - 1;
    halfedges.splitEdge(halfedges.between(a, b), v);
    return v;
  }

  get mesh(): Mesh {
    return { positions: Float64Array.from(this.positions), triangles: Uint32Array.from(this.halfedges.triangles()) };
  }
}

/** Halves the longest edge until none is longer than `longest`. */
function withShortEdges(mesh: Mesh, longest: number): Mesh {
  const { positions, triangles } = mesh, long: Edge[] = [];
  triangles.forEach((a, h) => {
    const b = triangles[nextHalfedge(h)];
    if (a < b && distanceAt(positions, a, b) > longest) long.push([a, b]);
  });
  if (long.length === 0) return mesh;
  const splitter = new Splitter(mesh), { halfedges } = splitter;
  const queue = new FlatQueue<Edge>();
  for (const edge of long) queue.push(edge, -splitter.lengthOf(edge));
  for (let count = 0; count < MOST_SPLITS && queue.length > 0; count++) {
    const v = splitter.split(queue.pop()!, 0.5), spokes = halfedges.fan(v).map((h): Edge => [v, halfedges.head(h)]);
    for (const edge of spokes) if (splitter.lengthOf(edge) > longest) queue.push(edge, -splitter.lengthOf(edge));
  }
  return splitter.mesh;
}

/** With a vertex at each neck. */
function withNecks(map: ThicknessMap, necks: readonly Neck[]): ThicknessMap {
  if (necks.length === 0) return map;
  const splitter = new Splitter(map), thickness = Array.from(map.thickness);
  for (const [[start, end], own] of Map.groupBy(necks, ({ edge }) => edge)) {
    let last = start, done = 0;
    for (const neck of own.sort((a, b) => a.share - b.share)) {
      last = splitter.split([last, end], (neck.share - done) / (1 - done));
      thickness[last] = neck.thickness;
      done = neck.share;
    }
  }
  return { ...splitter.mesh, thickness: Float64Array.from(thickness) };
}

async function mapOf(solid: Solid, checkpoint: Checkpoint): Promise<ThicknessMap> {
  const blur = Math.sqrt(surfaceArea(solid.mesh) / BALLS / Math.PI), surface = withShortEdges(solid.mesh, 2 * blur);
  const { positions } = surface, normals = vertexNormals(surface), edges = concaveEdges(surface, blur / 2);
  const thickness = await thicknessOf(solid, surface, normals, blur, during(checkpoint, 0, 0.7));
  const necks = await necksBetween(solid, positions, edges, thickness, during(checkpoint, 0.7, 0.9));
  for (const [k, v] of [...new Set(edges.flat())].entries()) {
    if (k % 1024 === 0) await checkpoint(0.9);
    thickness[v] = Math.min(thickness[v], neckUnder(solid, pointAt(positions, v), pointAt(normals, v)) ?? Infinity);
  }
  await checkpoint(1);
  return withNecks({ ...surface, thickness }, necks);
}

/**
 * The thickness all over a closed mesh. The mesh's vertices come first, then more on its long edges and wherever a wall
 * is at its thinnest.
 */
export async function thicknessMap(mesh: Mesh, options: Control = {}): Promise<ThicknessMap> {
  checked(optionsOf(CONTROL), options);
  return await mapOf(solidOf(asMesh(mesh)), checkpointFor("thickness", options));
}
