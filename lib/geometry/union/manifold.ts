/** The union of closed meshes in double precision, by manifold-3d. */
import loadManifold, { type Manifold, type ManifoldToplevel } from "manifold-3d";
import { ShapeError } from "../../base/errors.ts";
import { hash32 } from "../../base/random.ts";
import type { Mesh } from "../mesh.ts";

let library: Promise<ManifoldToplevel> | undefined;

export function manifoldLibrary(): Promise<ManifoldToplevel> {
  return library ??= loadManifold().then((loaded) => (loaded.setup(), loaded));
}

/**
 * Meshes go in as float32, but `warpBatch` reaches the doubles behind them. So each vertex enters as a stand-in whose x
 * spells its index. Stand-ins are scattered, so that no triangle looks degenerate, and tiny, like the tolerance then.
 */
const STAND_IN_UNIT = 2 ** -70;
/** Multiplying by one of these modulo 2²⁴ undoes the other. */
const SCATTER = 0x9e3779, GATHER = 0xb382c9;
const TRIES = 30;

const indexAt = (x: number): number => Math.imul(x / STAND_IN_UNIT, GATHER) & 0xffffff;

function checksum(triangles: Uint32Array): number {
  let sum = 0;
  for (let h = 0; h < triangles.length; h += 3) {
    sum = (sum + hash32(hash32(triangles[h]) + hash32(triangles[h + 1]) + hash32(triangles[h + 2]))) | 0;
  }
  return sum;
}

export function toManifold({ Manifold, Mesh }: ManifoldToplevel, { positions, triangles }: Mesh): Manifold {
  // About one pair of scattered triangles in ten million lies flat by chance, and manifold then flips their edge.
  for (let salt = 0; salt < TRIES; salt++) {
    const standIns = new Float32Array(positions.length)
      .map((_, i) => STAND_IN_UNIT * (0xffffff & (i % 3 ? hash32(hash32(i) + salt) : Math.imul(i / 3, SCATTER))));
    const shell = new Manifold(new Mesh({ numProp: 3, vertProperties: standIns, triVerts: triangles }));
    const { vertProperties, triVerts } = shell.getMesh();
    const intact = checksum(triVerts.map((v) => indexAt(vertProperties[3 * v]))) === checksum(triangles);
    const solid = intact && shell.warpBatch((xyz: Float64Array, count: number) => {
      for (let i = 0; i < 3 * count; i += 3) {
        const v = indexAt(xyz[i]);
        for (let k = 0; k < 3; k++) xyz[i + k] = positions[3 * v + k];
      }
    });
    shell.delete();
    if (solid) return solid;
  }
  throw new ShapeError("a primitive is not a manifold, so the union cannot be taken");
}

export function fromManifold(solid: Manifold): Mesh {
  let positions = new Float64Array();
  solid.warpBatch((xyz: Float64Array, count: number) => positions = xyz.slice(0, 3 * count)).delete();
  return { positions, triangles: solid.getMesh().triVerts };
}

function uniteAll(manifold: ManifoldToplevel, meshes: readonly Mesh[]): Mesh {
  const unite = (from: number, to: number): Manifold => {
    if (to - from === 1) return toManifold(manifold, meshes[from]);
    const halves = [unite(from, (from + to) >> 1), unite((from + to) >> 1, to)], union = halves[0].add(halves[1]);
    // Booleans are lazy; asking for a count makes this one happen while its operands are alive.
    union.numTri();
    for (const half of halves) half.delete();
    return union;
  };
  const union = unite(0, meshes.length), mesh = fromManifold(union);
  union.delete();
  return mesh;
}

/** What is left of one solid outside another. Coordinates should be of the order of 1. */
export async function differenceOf(solid: Mesh, tool: Mesh): Promise<Mesh> {
  const manifold = await manifoldLibrary(), operands = [solid, tool].map((mesh) => toManifold(manifold, mesh));
  const difference = operands[0].subtract(operands[1]), mesh = fromManifold(difference);
  for (const used of [...operands, difference]) used.delete();
  return mesh;
}

/** Coordinates should be of the order of 1. */
export async function unionOf(meshes: readonly Mesh[]): Promise<Mesh> {
  const manifold = await manifoldLibrary();
  try {
    return uniteAll(manifold, meshes);
  } catch (error) {
    if (error instanceof ShapeError) throw error;
    if (error instanceof Error && error.name === "ManifoldError") {
      throw new ShapeError("a primitive is not a closed manifold, so the union cannot be taken");
    }
    // Past 2 GiB the library's pointers turn negative, or it aborts. Its heap is then of no more use.
    library = undefined;
    throw new ShapeError("the union needs more than the 2 GiB that its boolean can use; give it fewer triangles");
  }
}
