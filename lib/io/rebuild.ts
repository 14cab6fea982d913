/** The `repair` option: a new surface for input that is badly open or overlaps itself. */
import type { Manifold, ManifoldToplevel } from "manifold-3d";
import { buildBvh } from "../geometry/bvh.ts";
import { distanceToSurface } from "../geometry/bvh_queries.ts";
import { ShapeError } from "../geometry/errors.ts";
import { bounds, compactMesh, type Mesh, shells } from "../geometry/mesh.ts";
import { addScaled, lerp, pointAt, type Vec3 } from "../geometry/vector.ts";
import { manifoldLibrary } from "../geometry/union.ts";
import { type Draft, percent, sum, triangleAreas, usedVertices } from "./draft.ts";
import { gridSpacing, solidField } from "./level_set.ts";
import { buriedShare, spreadOver } from "./nesting.ts";
import { tidy } from "./tidy.ts";
import { windingField } from "./winding_field.ts";

// In the working frame, where the longest side is between 1 and 2.
const SLIVER = 1e-4, REACH = 0.01, LIFT = 1e-6;
// In grid cells.
const CONTOUR_TOLERANCE = 0.05, CONTOUR_SLIVER = 0.05, CONTOUR_REACH = 2, MARGIN = 2.31;
// Multiples of the chosen cell size.
const NEARBY_GRIDS = [1, 1.07, 0.93, 0.86], COARSER_GRIDS = [1.4, 2, 3, 4];
const MOVEMENT_SAMPLES = 20_000, PROBES = 200;
/** The least share of the surface that must have solid behind it. */
const LEAST_BACKED = 0.1;

/** Takes the mesh out of a manifold and frees it. */
function release(manifold: Manifold): Mesh {
  const { vertProperties, triVerts } = manifold.getMesh();
  manifold.delete();
  return { positions: Float64Array.from(vertProperties), triangles: triVerts };
}

/** The parts and cavities of a closed manifold combined by booleans. Undefined if a shell overlaps itself. */
function unite({ Manifold, Mesh }: ManifoldToplevel, mesh: Mesh): Mesh | undefined {
  // From large to small, so that a cavity is cut from the part around it and a part within a cavity comes last.
  const pieces = shells(mesh).sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
  let solid = Manifold.union([]);
  for (const { triangles, volume } of pieces) {
    const index = new Map<number, number>(), order = volume > 0 ? [0, 1, 2] : [0, 2, 1];
    const corners = triangles.flatMap((t) => order.map((k) => mesh.triangles[3 * t + k]));
    for (const v of corners) if (!index.has(v)) index.set(v, index.size);
    const vertProperties = Float32Array.from([...index.keys()].flatMap((v) => pointAt(mesh.positions, v)));
    const triVerts = Uint32Array.from(corners, (v) => index.get(v)!);
    const piece = new Manifold(new Mesh({ numProp: 3, vertProperties, triVerts })), before = solid;
    solid = volume > 0 ? before.add(piece) : before.subtract(piece);
    before.delete();
    piece.delete();
  }
  const united = tidy(release(solid), SLIVER, REACH);
  return united && buriedShare(united, buildBvh(united), LIFT) === 0 ? united : undefined;
}

/** A sheet that encloses nothing would still give a film of noise, so solid is looked for a cell to either side. */
function checkEnclosure(mesh: Mesh, spacing: number, name: string): void {
  const field = solidField(mesh, spacing);
  const probes = [spacing, -spacing].flatMap((lift) => [...spreadOver(mesh, triangleAreas(mesh), PROBES, lift)]);
  if (probes.filter((p) => field(p) > spacing / 2).length >= LEAST_BACKED * PROBES) return;
  throw new ShapeError(`${name}: cannot be repaired: the surface encloses no volume, or only very thin walls`);
}

/** The surface on which the generalized winding number is one half. Undefined if it cannot be tidied. */
function contourAt({ Manifold }: ManifoldToplevel, mesh: Mesh, spacing: number): Mesh | undefined {
  const { min, max } = bounds(mesh.positions), margin = MARGIN * spacing;
  const box = { min: addScaled(min, [1, 1, 1], -margin), max: addScaled(max, [1, 1, 1], margin) };
  const raw = Manifold.levelSet(solidField(mesh, spacing), box, spacing);
  const simplified = release(raw.simplify(CONTOUR_TOLERANCE * spacing));
  raw.delete();
  return tidy(simplified, CONTOUR_SLIVER * spacing, CONTOUR_REACH * spacing);
}

/**
 * Walls and gaps about a cell wide leave handles and islands that come and go with the grid, while real ones stay. So
 * nearby grids are tried until two agree, and the simplest result is kept. Coarser grids are the last resort.
 */
function contour(wasm: ManifoldToplevel, mesh: Mesh, name: string): Mesh {
  const spacing = gridSpacing(mesh);
  checkEnclosure(mesh, spacing, name);
  let best: Mesh | undefined, least = Infinity;
  for (const factor of NEARBY_GRIDS) {
    const candidate = contourAt(wasm, mesh, factor * spacing);
    if (!candidate) continue;
    const features = sum(shells(candidate).map(({ genus }) => 1 + genus));
    if (features === least) break;
    if (features < least) [best, least] = [candidate, features];
    if (least === 1) break;
  }
  for (const factor of COARSER_GRIDS) best ??= contourAt(wasm, mesh, factor * spacing);
  if (!best) throw new ShapeError(`${name}: cannot be repaired: the rebuilt surface still intersects itself`);
  return best;
}

/** Distances from the new surface to the old, and back from whatever of the old is not within the new solid. */
function describeMovement(old: Mesh, rebuilt: Mesh): string {
  const oldBvh = buildBvh(old),
    newBvh = buildBvh(rebuilt),
    winding = windingField(newBvh),
    { size } = bounds(old.positions);
  const samples = (mesh: Mesh): Vec3[] => [...spreadOver(mesh, triangleAreas(mesh), MOVEMENT_SAMPLES, 0)];
  const added = samples(rebuilt).map((p) => distanceToSurface(oldBvh, ...p));
  const lost = samples(old).filter((p) => winding(...p) < 0.5).map((p) => distanceToSurface(newBvh, ...p));
  const share = (distance: number): string => percent(+(distance / size).toFixed(7));
  const greatest = [...added, ...lost].reduce((a, b) => Math.max(a, b));
  return `it moved by ${share(sum(added) / added.length)} of the longest side on average and ${
    share(greatest)
  } at most`;
}

/** For each vertex that the given mesh uses, the nearest of `positions`; −1 for the others. */
function nearestVertices(given: Mesh, positions: Float64Array): Int32Array {
  // A triangle with all corners at one vertex is that vertex, to the BVH.
  const bvh = buildBvh({ positions, triangles: new Uint32Array(positions.length).map((_, h) => h / 3) });
  const closest = new Float64Array(4);
  return Int32Array.from(usedVertices(given), (used, v) => {
    distanceToSurface(bvh, ...pointAt(given.positions, v), closest);
    return used ? closest[3] : -1;
  });
}

/**
 * Makes a solid of a draft: by booleans if it is `closed` and they succeed, which leaves the outer surface where it is,
 * and otherwise from the winding number. `given` is the mesh before any repair, against which movement is measured.
 */
export async function rebuildSolid(
  given: Mesh,
  draft: Draft,
  closed: boolean,
  name: string,
): Promise<Mesh & { sourceVertices: Int32Array }> {
  const wasm = await manifoldLibrary();
  // Meshes enter manifold-3d as float32, so they are centred first. Scaling by a power of two is exact.
  const { min, max, size } = bounds(compactMesh(draft.positions, draft.triangles).positions);
  const centre = lerp(min, max, 0.5), unit = 2 ** Math.floor(Math.log2(size));
  const toFrame = ({ positions, triangles }: Mesh): Mesh =>
    compactMesh(positions.map((x, i) => (x - centre[i % 3]) / unit), triangles);
  const mesh = toFrame(draft), united = closed ? unite(wasm, mesh) : undefined;
  const rebuilt = united ?? contour(wasm, mesh, name);
  const byUnion = united && shells(mesh).length > 1 ? "as the union of its parts" : "around its self-intersections";
  const method = united ? byUnion : "from its winding number";
  draft.repairs.push(`rebuilt the surface ${method}; ${describeMovement(toFrame(given), rebuilt)}`);
  const positions = rebuilt.positions.map((x, i) => x * unit + centre[i % 3]);
  return { positions, triangles: rebuilt.triangles, sourceVertices: nearestVertices(given, positions) };
}
