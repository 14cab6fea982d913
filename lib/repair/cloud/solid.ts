import { median } from "simple-statistics";
import { ShapeError } from "../../base/errors.ts";
import { checkLimit } from "../../base/limits.ts";
import { type Checkpoint, during } from "../../base/progress.ts";
import { counted } from "../../base/words.ts";
import { meshInto, meshOutOf, unitFrame } from "../../geometry/frame.ts";
import { counting, type Mesh, portion, type Shell, shells, triangleAreas } from "../../geometry/mesh.ts";
import { asPoints } from "../../geometry/schemas.ts";
import { measureExtent } from "../check_mesh.ts";
import { sum } from "../draft.ts";
import { simplified } from "../simplify.ts";
import type { LoadedMesh } from "../solidify.ts";
import { agreement } from "./agreement.ts";
import { Dipoles } from "./dipoles.ts";
import { levelSet } from "./level_set.ts";
import { orient } from "./orient.ts";
import { type Spaced, spaced, thinned } from "./spacing.ts";

const FEWEST_POINTS = 100;
// In spacings: the kernel's width, the grid's cell, and how far simplifying may move the surface.
const WIDTH = 1.5, CELL = 0.7, TOLERANCE = 0.07;
/** A shell with less than the area of so many points is noise. */
const SMALLEST_SHELL = 30;
/** Bounds the triangles of a cloud whose spacing varies widely. */
const MOST_CELLS = 250_000;

function withoutSmallShells(mesh: Mesh, leastArea: number): Mesh {
  const areas = triangleAreas(mesh), areaOf = ({ triangles }: Shell): number => sum(triangles.map((t) => areas[t]));
  return portion(
    mesh,
    shells(mesh).filter((shell) => areaOf(shell) >= leastArea).flatMap(({ triangles }) => triangles),
  );
}

/** The surface on which the winding number is what it is at the points: a little under ½, since blurring lowers it. */
async function surfaceOf({ points, spacings, finest }: Spaced, checkpoint: Checkpoint): Promise<Mesh> {
  const areas = spacings.map((x) => x * x), spacing = median([...spacings]);
  const dipoles = new Dipoles(points, spacings.map((x) => WIDTH * Math.max(x, finest)));
  await orient(dipoles, areas, during(checkpoint, 0, 0.7));
  const cell = Math.max(CELL * Math.max(spacing, finest / 2), Math.sqrt(sum(areas) / MOST_CELLS));
  const level = median([...dipoles.windings()]);
  const field = (x: number, y: number, z: number): number => dipoles.windingAt(x, y, z) - level;
  const surface = withoutSmallShells(
    await levelSet(field, points, cell, during(checkpoint, 0.7, 0.9)),
    SMALLEST_SHELL * spacing ** 2,
  );
  return await simplified(surface, TOLERANCE * spacing, during(checkpoint, 0.9, 1));
}

/** The solid that a cloud of points bounds. It says how well they agree, and refuses a cloud that encloses nothing. */
export async function solidOfCloud(given: Float64Array, name: string, checkpoint: Checkpoint): Promise<LoadedMesh> {
  const checkCount = (count: number): void => {
    if (count >= FEWEST_POINTS) return;
    const vertices = counted(count, "vertex", "vertices");
    throw new ShapeError(`${name}: it has ${vertices} and no faces; a point cloud needs ${FEWEST_POINTS} points`);
  };
  checkLimit(name, given.length / 3, "points");
  checkCount(given.length / 3);
  const cloud = { positions: asPoints(given, name), triangles: new Uint32Array() }, frame = unitFrame(cloud);
  measureExtent(cloud, name);
  const all = meshInto(frame, cloud).positions, distinct = await thinned(all, during(checkpoint, 0, 0));
  checkCount(distinct.length / 3);
  const fitted = await spaced(distinct, during(checkpoint, 0, 0.1));
  const solid = await surfaceOf(fitted, during(checkpoint, 0.1, 1));
  const report = agreement(solid, all, fitted, frame, name);
  const sourceVertices = new Int32Array(counting(solid.positions.length / 3));
  return { ...meshOutOf(frame, solid), name, ...report, sourceVertices, madeOf: "points" };
}
