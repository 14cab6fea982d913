/** The boundary of what a closed manifold winds round at least once: the union of its parts, less its cavities. */
import type { Checkpoint } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { coincidentVertices } from "../../geometry/coincident.ts";
import { bounds, type Mesh, shells, triangleAreas, triangleAt, triangleCorners } from "../../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../../geometry/queries/bvh.ts";
import { windingNumber } from "../../geometry/queries/crossings.ts";
import { addScaled, areaNormal, distance, dot, lerp, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { edgeRings } from "../edges.ts";
import { offsetDirections } from "../offsets.ts";
import { arrange, type Arrangement } from "./arrangement.ts";
import { LATTICE } from "./exact_points.ts";
import { CutError } from "./facet.ts";

/** The random part of a vertex's move, as a share of the offset. */
const JITTER = 0.02;
/** In lattice steps: clear of rounding, and far below the jitter. */
const LIFT = 16;
const PROJECTIONS = 8;
/** In offsets: new points this near each other are one point that the swelling has split. */
const CLUSTER = 10;

export interface Swelling {
  /** How far the surface is moved outward before it is cut. Positive closes contacts, and negative removes fins. */
  offset: number;
  /** Whether the surface stays moved, rather than being put back. */
  stays: boolean;
  seed: number;
}

/** Each shell swells by an amount of its own, so that flush faces of two parts do not weave through each other. */
function swollen(mesh: Mesh, { offset, seed }: Swelling): Float64Array {
  const random = seededRandom(seed), directions = offsetDirections(mesh);
  const amounts = new Float64Array(directions.length / 3);
  shells(mesh).forEach(({ triangles }, i) => {
    const amount = offset * (1 + i * 0.618034 % 1);
    for (const t of triangles) for (const v of triangleAt(mesh.triangles, t)) amounts[v] = amount;
  });
  return mesh.positions.map((x, i) => x + amounts[i / 3 | 0] * directions[i] + JITTER * offset * (2 * random() - 1));
}

/** The winding number just in front of each piece: found by a ray once for each shell, and stepped across the cuts. */
function windingsInFront(pieces: Arrangement, whole: Mesh, bvh: Bvh): Float64Array {
  const { parents, steps } = pieces, rings = edgeRings(pieces), areas = triangleAreas(pieces);
  const across = (h: number): number => {
    let g = rings[h];
    while (steps[h] !== 0 && parents[g / 3 | 0] !== parents[h / 3 | 0]) g = rings[g];
    return g / 3 | 0;
  };
  const widths = areas.map((area, t) => {
    const [a, b, c] = triangleCorners(pieces, t);
    return area / (distance(a, b) + distance(b, c) + distance(c, a) + 1);
  });
  const windings = new Float64Array(areas.length).fill(NaN);
  for (const seed of Uint32Array.from(areas.keys()).sort((s, t) => widths[t] - widths[s])) {
    if (!Number.isNaN(windings[seed])) continue;
    const [a, b, c] = triangleCorners(pieces, seed),
      normal = unit(areaNormal(...triangleCorners(whole, parents[seed])));
    windings[seed] = windingNumber(bvh, addScaled(lerp(a, lerp(b, c, 0.5), 2 / 3), normal, LIFT));
    const reached = [seed];
    for (const t of reached) {
      for (let h = 3 * t; h < 3 * t + 3; h++) {
        const neighbour = across(h), winding = windings[t] - steps[h];
        if (Number.isNaN(windings[neighbour])) reached.push(neighbour);
        else if (windings[neighbour] !== winding) throw new CutError("its crossings contradict each other");
        windings[neighbour] = winding;
      }
    }
  }
  return windings;
}

/** A nearby point on all the triangles' planes. Projecting on each in turn stays near even if they are parallel. */
function ontoPlanes(mesh: Mesh, triangles: number[], p: Vec3): Vec3 {
  const planes = triangles.map((t) => triangleCorners(mesh, t)).map(([a, b, c]) => [a, unit(areaNormal(a, b, c))]);
  for (let round = 0; round < PROJECTIONS; round++) {
    for (const [origin, normal] of planes) p = addScaled(p, normal, dot(sub(origin, p), normal));
  }
  return p;
}

/** Undoes the swelling: the mesh's vertices return to their places, and new points to the triangles that carry them. */
function putBack(mesh: Mesh, positions: Float64Array, carriers: Vec3[], tolerance: number): void {
  const added = positions.subarray(mesh.positions.length);
  const clusters = coincidentVertices(added, new Uint8Array(carriers.length).fill(1), tolerance);
  positions.set(mesh.positions);
  for (const [first, members] of Map.groupBy(clusters.keys(), (i) => clusters[i])) {
    const p = ontoPlanes(mesh, [...new Set(members.flatMap((i) => carriers[i]))], pointAt(added, first));
    for (const i of members) added.set(p, 3 * i);
  }
}

/**
 * Contacts and flush faces have no general position, so the mesh is swollen a little, cut exactly, and put back.
 * Its vertices keep their indices and new ones follow. The result is closed, but has slivers where the swelling was.
 */
export async function outerSurface(mesh: Mesh, swelling: Swelling, checkpoint: Checkpoint): Promise<Mesh> {
  const moved = swollen(mesh, swelling), { min, max, size } = bounds(moved);
  const centre = lerp(min, max, 0.5), step = size / LATTICE;
  const whole = { positions: moved.map((x, i) => Math.round((x - centre[i % 3]) / step)), triangles: mesh.triangles };
  const bvh = buildBvh(whole), pieces = await arrange(whole, bvh, checkpoint);
  const windings = windingsInFront(pieces, whole, bvh);
  const positions = pieces.positions.map((x, i) => x * step + centre[i % 3]);
  if (!swelling.stays) putBack(mesh, positions, pieces.carriers, CLUSTER * Math.abs(swelling.offset));
  return { positions, triangles: pieces.triangles.filter((_, h) => windings[h / 3 | 0] === 0) };
}
