/**
 * Surfaces that cross at a grazing angle leave a wedge, whose thin end is a crack of air or a fin of solid. Moving a wall
 * would only move that end, so it is blunted: prisms fill it, or cut it off.
 */
import type { Checkpoint } from "../../base/progress.ts";
import { bounds, type Mesh, surfaceArea } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { addScaled, dot } from "../../geometry/vector.ts";
import { shellThicknesses, sum, turned, unitNormals } from "../draft.ts";
import { hullAbout } from "../offsets.ts";
import { THINNEST_GAP, THINNEST_SOLID } from "../tolerances.ts";
import { type Facing, facingPairs, narrowPart, widespread } from "./facing.ts";

type Medium = "air" | "solid";

/** How thick a wedge is left at its end. */
const BLUNT: Record<Medium, number> = { air: THINNEST_GAP / 2, solid: THINNEST_SOLID };
/** The blunt end is at most this share of the part's mean thickness. */
const PART_SHARE = 0.05;
/** The cosine between the normals of a wedge's walls is below this. */
const GRAZING = -0.997;
/** How far a prism reaches into the walls, as a share of the blunt end. */
const MARGIN = 0.5;
/** Wedges with less of the area than this are not worth cutting the whole surface again. */
const LEAST_AREA = 3e-5;
/** Keeps the triangles few. The largest go first. */
const MOST_PRISMS = 200;

/** Prisms to unite with a mesh that does not cross itself. Those that cut off solid are inside out. */
export async function prismsFor(mesh: Mesh, medium: Medium, contact: number, checkpoint: Checkpoint): Promise<Mesh[]> {
  // A fin of solid is a crack of the mesh turned inside out.
  const facingGap = (shape: Mesh): Mesh => medium === "air" ? shape : turned(shape);
  const walls = facingGap(mesh), normals = unitNormals(walls), thicknesses = shellThicknesses(mesh);
  const blunt = BLUNT[medium] * bounds(mesh.positions).size;
  const limitOf = ({ s, t }: Facing): number => Math.min(blunt, PART_SHARE * Math.min(thicknesses[s], thicknesses[t]));
  const pairs = await facingPairs(walls, buildBvh(walls), normals, contact / 10, blunt, checkpoint);
  const ends = pairs.filter(({ s, t }) => dot(normals[s], normals[t]) < GRAZING)
    .map((pair) => narrowPart(pair, normals[pair.s], limitOf(pair)))
    .filter((end) => end.area > limitOf(end) ** 2);
  const chosen = widespread(mesh, ends).sort((a, b) => b.area - a.area).slice(0, MOST_PRISMS);
  if (sum(chosen.map(({ area }) => area)) < LEAST_AREA * surfaceArea(mesh)) return [];
  return chosen.map((end) => {
    const feet = end.polygon.map((p, i) => addScaled(p, normals[end.s], -end.gaps[i]));
    return facingGap(hullAbout([...end.polygon, ...feet], MARGIN * limitOf(end)));
  });
}
