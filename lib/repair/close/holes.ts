import { LIMITS } from "../../base/limits.ts";
import type { Checkpoint } from "../../base/progress.ts";
import { counted, percent } from "../../base/words.ts";
import { edgeKey } from "../../geometry/medial_mesh.ts";
import { type Mesh, nextHalfedge, surfaceArea, triangleAreas, triangleCorners } from "../../geometry/mesh.ts";
import { ringNormal } from "../../geometry/polygons.ts";
import { buildPointBvh } from "../../geometry/queries/bvh.ts";
import { addScaled, areaNormal, distance, dot, norm, pointAt, sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { append, type Draft, keepTriangles, placeOf, sum, trianglesWithin } from "../draft.ts";
import { patchRoots, patchTotals } from "../edges.ts";
import { tangledEdges } from "../manifoldness.ts";
import { SMALL_AREA } from "../tolerances.ts";
import { bandBetween, capOn, type Rim } from "./caps.ts";

/** Loose, open scraps are dropped up to this share of the whole area. */
const LARGEST_SCRAPS = 0.005;
/** Where many borders meet at a vertex, only this many are compared, so that the time stays linear. */
const CHOICES = 8;
/** How many of the nearest holes are tried as the other side of a tear. */
const PARTNERS = 4;

interface Hole extends Rim {
  centre: Vec3;
  area: number;
  /** Which way the cap faces. */
  facing: Vec3;
  /** The patch it lies in. */
  root: number;
}

/**
 * The half-edges that have no opposite. As many of them leave each vertex as reach it. Where more run one way along an
 * edge than the other, those of the smallest patches are taken.
 */
function borderOf(mesh: Mesh, rings: Int32Array, roots: Int32Array): number[] {
  const { triangles } = mesh, areas = patchTotals(roots, triangleAreas(mesh));
  const surplus = tangledEdges(mesh, rings).flatMap((edge) => {
    const byTail = Map.groupBy(
      edge.toSorted((g, h) => areas[roots[h / 3 | 0]] - areas[roots[g / 3 | 0]]),
      (h) => triangles[h],
    );
    const [more, fewer = []] = [...byTail.values()].sort((a, b) => b.length - a.length);
    return more.slice(fewer.length);
  });
  return [...rings.filter((g, h) => g === h), ...surplus];
}

/** A border as loops that pass no vertex twice. Where borders meet, the sharpest turn follows a crack. */
function borderLoops({ positions, triangles }: Mesh, border: number[]): number[][] {
  const leaving = Map.groupBy(border, (h) => triangles[h]), loops: number[][] = [];
  const direction = (h: number): Vec3 =>
    unit(sub(pointAt(positions, triangles[nextHalfedge(h)]), pointAt(positions, triangles[h])));
  const takeFrom = (ways: number[], arrival?: number): number => {
    if (ways.length === 1 || arrival === undefined) return ways.pop()!;
    const turns = ways.slice(-CHOICES).map((h) => dot(direction(h), direction(arrival)));
    return ways.splice(turns.indexOf(Math.min(...turns)) - turns.length, 1)[0];
  };
  for (const [start, ways] of leaving) {
    const path: number[] = [], steps = new Map<number, number>();
    for (let v = start; path.length > 0 || ways.length > 0;) {
      steps.set(v, path.length);
      path.push(takeFrom(leaving.get(v)!, path.at(-1)));
      v = triangles[nextHalfedge(path.at(-1)!)];
      if (!steps.has(v)) continue;
      loops.push(path.splice(steps.get(v)!));
      for (const h of loops.at(-1)!) steps.delete(triangles[h]);
    }
  }
  return loops;
}

function measureHole(mesh: Mesh, loop: number[], roots: Int32Array): Hole {
  const sides = loop.toReversed(), vertices = sides.map((h) => mesh.triangles[nextHalfedge(h)]);
  const normals = sides.map((h) => unit(areaNormal(...triangleCorners(mesh, h / 3 | 0))));
  const points = vertices.map((v) => pointAt(mesh.positions, v)), n = points.length;
  const centre = points.reduce((mean, p) => addScaled(mean, sub(p, points[0]), 1 / n), points[0]);
  const area = sum(points.map((p, i) => norm(areaNormal(centre, p, points[(i + 1) % n])))) / 2;
  return { vertices, normals, centre, area, facing: unit(ringNormal(points)), root: roots[loop[0] / 3 | 0] };
}

/**
 * Joins the rims of two patches where a band has less area than their caps: across a tear that goes right round, from a
 * loose patch to the hole round it, or over the end of a pipe's wall. Returns the bands, and takes their holes out of `caps`.
 */
async function joinRims(positions: Float64Array, caps: Map<Hole, number>, checkpoint: Checkpoint): Promise<number[][]> {
  const holes = [...caps.keys()].sort((a, b) => b.area - a.area), bands: number[][] = [];
  const centres = buildPointBvh(Float64Array.from(holes.flatMap(({ centre }) => centre)));
  for (const hole of holes) {
    if (!caps.has(hole)) continue;
    const reach = Math.sqrt(hole.area), own = new Set(hole.vertices);
    const near = trianglesWithin(centres, [hole.centre], reach);
    const partners = near.map((i) => holes[i])
      .filter((other) => caps.has(other) && other.root !== hole.root && dot(other.facing, hole.facing) < 0)
      .filter(({ vertices }) => !vertices.some((v) => own.has(v)))
      .sort((a, b) => distance(a.centre, hole.centre) - distance(b.centre, hole.centre));
    let best: { other: Hole; corners: number[] } | undefined, greatestSaving = 0;
    for (const other of partners.slice(0, PARTNERS)) {
      await checkpoint(0);
      const band = bandBetween(positions, hole.vertices, other.vertices);
      const saving = caps.get(hole)! + caps.get(other)! - (band?.area ?? Infinity);
      if (saving > greatestSaving) [best, greatestSaving] = [{ other, corners: band!.corners }, saving];
    }
    if (!best) continue;
    bands.push(best.corners);
    caps.delete(hole);
    caps.delete(best.other);
  }
  return bands;
}

/** Spans the holes. A rim is fanned from its centre where any other cap would double an edge of the mesh. */
async function addCaps(draft: Draft, holes: Hole[], checkpoint: Checkpoint): Promise<void> {
  if (holes.length === 0) return;
  const { positions, triangles } = draft, onRim = new Uint8Array(positions.length / 3), edges = new Set<number>();
  for (const { vertices } of holes) for (const v of vertices) onRim[v] = 1;
  for (let h = 0; h < triangles.length; h++) {
    const a = triangles[h], b = triangles[nextHalfedge(h)];
    if (onRim[a] && onRim[b]) edges.add(edgeKey(a, b));
  }
  const caps = new Map<Hole, number[] | undefined>(), areas = new Map<Hole, number>();
  for (const [i, hole] of holes.entries()) {
    await checkpoint(i / holes.length);
    const cap = capOn(positions, hole, edges);
    cap?.forEach((v, h) => edges.add(edgeKey(v, cap[nextHalfedge(h)])));
    caps.set(hole, cap);
    areas.set(hole, cap ? surfaceArea({ positions, triangles: Uint32Array.from(cap) }) : hole.area);
  }
  const spans = await joinRims(positions, areas, () => checkpoint(1)), centres: number[] = [];
  for (const hole of areas.keys()) {
    const { vertices, centre } = hole, hub = onRim.length + centres.length / 3;
    if (!caps.get(hole)) centres.push(...centre);
    spans.push(caps.get(hole) ?? vertices.flatMap((v, i) => [hub, v, vertices[(i + 1) % vertices.length]]));
  }
  const corners = spans.flat();
  append(draft, centres, corners);
  draft.repairs.push(`filled ${counted(holes.length, "hole")} with ${counted(corners.length / 3, "triangle")}`);
}

/** Closes any surface: afterwards each edge is passed both ways equally often. The new triangles come last. */
export async function fillAllHoles(draft: Draft, rings: Int32Array, checkpoint: Checkpoint): Promise<void> {
  const roots = patchRoots(rings), loops = borderLoops(draft, borderOf(draft, rings, roots));
  await addCaps(draft, loops.map((loop) => measureHole(draft, loop, roots)), checkpoint);
}

/**
 * Closes an oriented surface without tangles. A patch's holes may total a tenth of its area; a patch more open than
 * that is dropped if it is a mere scrap, and otherwise nothing is changed and the defect is returned.
 */
export async function fillSmallHoles(
  draft: Draft,
  rings: Int32Array,
  checkpoint: Checkpoint,
): Promise<{ defect?: string }> {
  const roots = patchRoots(rings), loops = borderLoops(draft, borderOf(draft, rings, roots));
  const areas = patchTotals(roots, triangleAreas(draft)), total = sum(areas);
  const holes = loops.map((loop) => measureHole(draft, loop, roots)), openAreas = new Float64Array(roots.length);
  for (const { root, vertices, area } of holes) {
    openAreas[root] += vertices.length > LIMITS["corners in one polygon"] ? Infinity : area;
  }
  const isWideOpen = (root: number): boolean => openAreas[root] > SMALL_AREA * areas[root];
  const wide = holes.filter(({ root }) => isWideOpen(root)), wideRoots = new Set(wide.map(({ root }) => root));
  // Dropping a patch that shares an edge or a rim with others would leave them open.
  const shared =
    loops.some((loop) => loop.some((h) => isWideOpen(roots[h / 3 | 0]) !== isWideOpen(roots[loop[0] / 3 | 0]))) ||
    rings.some((g, h) => rings[g] !== h && isWideOpen(roots[h / 3 | 0]));
  if (shared || sum([...wideRoots].map((root) => areas[root])) > LARGEST_SCRAPS * total) {
    const worst = wide.reduce((a, b) => b.area > a.area ? b : a);
    const border = counted(sum(loops.map((loop) => loop.length)), "border edge");
    const share = percent(worst.area / areas[worst.root]);
    return {
      defect: `the surface is open: ${counted(holes.length, "hole")} with ${border}, ` +
        `one at ${placeOf(draft, worst.vertices[0])} spanning ${share} of its part's area`,
    };
  }
  keepTriangles(draft, (t) => !wideRoots.has(roots[t]));
  if (wideRoots.size > 0) draft.repairs.push(`dropped ${counted(wideRoots.size, "loose scrap")} of surface`);
  await addCaps(draft, holes.filter(({ root }) => !isWideOpen(root)), checkpoint);
  return {};
}
