/**
 * Surfaces that cross at a grazing angle leave a wedge, whose thin end is a crack of air or a fin of solid. Moving a wall
 * would only move that end, so it is blunted: slabs fill it, or cut it off.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { bounds, type Mesh, shells, triangleAreas } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { addScaled, dot } from "../../geometry/vector.ts";
import { meanThickness, shellIndices, sum, turned, unitNormals } from "../draft.ts";
import { hullAbout } from "../offsets.ts";
import { type Facing, facingPairs, narrowPart, widespread } from "./facing.ts";

type Medium = "air" | "solid";

/** How thick a wedge is left at its end, as a share of the longest side. A fin must be thinner, since a sheet is one too. */
const BLUNT: Record<Medium, number> = { air: 2.5e-4, solid: 1e-4 };
/** The most that this may be of the part's mean thickness. */
const PART_SHARE = 0.05;
/** The cosine between the normals of a wedge's walls is below this. */
const GRAZING = -0.997;
/** How far a slab reaches into the walls, as a share of the blunt end. */
const MARGIN = 0.5;
/** Wedges with less of the area than this are not worth cutting the whole surface again. */
const LEAST_AREA = 3e-5;
/** Keeps the triangles few. The largest go first. */
const MOST_SLABS = 200;

/** Slabs to unite with a mesh that does not cross itself. Those that cut off solid are inside out. */
export async function slabsFor(mesh: Mesh, medium: Medium, contact: number, checkpoint: Checkpoint): Promise<Mesh[]> {
  // A fin is a crack in the air.
  const facingGap = (shape: Mesh): Mesh => medium === "air" ? shape : turned(shape);
  const walls = facingGap(mesh),
    normals = unitNormals(walls),
    areas = triangleAreas(mesh),
    shellOf = shellIndices(mesh);
  const blunt = BLUNT[medium] * bounds(mesh.positions).size;
  const limits = shells(mesh).map((shell) => Math.min(blunt, PART_SHARE * meanThickness(shell, areas)));
  const limitOf = ({ s, t }: Facing): number => Math.min(limits[shellOf[s]], limits[shellOf[t]]);
  const pairs = await facingPairs(walls, buildBvh(walls), normals, contact / 10, blunt, checkpoint);
  const ends = pairs.filter(({ s, t }) => dot(normals[s], normals[t]) < GRAZING)
    .map((pair) => narrowPart(pair, normals[pair.s], limitOf(pair)))
    .filter((end) => end.area > limitOf(end) ** 2);
  const chosen = widespread(mesh, ends).sort((a, b) => b.area - a.area).slice(0, MOST_SLABS);
  if (sum(chosen.map(({ area }) => area)) < LEAST_AREA * sum(areas)) return [];
  const slabs: Mesh[] = [];
  for (const end of chosen) {
    const feet = end.outline.map((p, i) => addScaled(p, normals[end.s], -end.gaps[i]));
    slabs.push(facingGap(hullAbout([...end.outline, ...feet], MARGIN * limitOf(end))));
  }
  return slabs;
}
