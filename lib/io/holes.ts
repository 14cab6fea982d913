import { edgeKey } from "../geometry/medial_mesh.ts";
import { type Mesh, nextHalfedge } from "../geometry/mesh.ts";
import { addScaled, areaNormal, dot, norm, pointAt, sub, unit, type Vec3 } from "../geometry/vector.ts";
import { append, type Draft, keepTriangles, percent, placeOf, sum, triangleAreas } from "./draft.ts";
import { patchRoots, patchTotals } from "./edges.ts";
import { counted, LIMITS } from "./limits.ts";
import { triangulatePolygon } from "./polygons.ts";

/** Open scraps of surface are dropped up to this share of the area. */
const LARGEST_SCRAPS = 0.005;
/** How many ways on are compared where borders meet; this keeps the walk linear. */
const CHOICES = 8;

interface Hole {
  /** The vertices of the rim, wound as the lid must be. */
  rim: number[];
  centre: Vec3;
  area: number;
  /** The patch it lies in. */
  root: number;
}

/** The border half-edges as loops that pass no vertex twice. Where borders meet, the sharpest turn follows a crack. */
function borderLoops({ positions, triangles }: Mesh, rings: Int32Array): number[][] {
  const leaving = new Map<number, number[]>(), loops: number[][] = [];
  for (let h = 0; h < rings.length; h++) {
    if (rings[h] === h && !leaving.get(triangles[h])?.push(h)) leaving.set(triangles[h], [h]);
  }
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

function measureHole({ positions, triangles }: Mesh, loop: number[], roots: Int32Array): Hole {
  const rim = loop.map((h) => triangles[h]).reverse(), points = rim.map((v) => pointAt(positions, v));
  const centre = points.reduce((mean, p) => addScaled(mean, sub(p, points[0]), 1 / rim.length), points[0]);
  const area = sum(points.map((p, i) => norm(areaNormal(centre, p, points[(i + 1) % rim.length])))) / 2;
  return { rim, centre, area, root: roots[loop[0] / 3 | 0] };
}

/** Triangulates each rim, or fans it from its centre where a chord would double an edge of the mesh. */
function addLids(draft: Draft, holes: Hole[]): void {
  const { positions, triangles } = draft, onRim = new Uint8Array(positions.length / 3), edges = new Set<number>();
  for (const { rim } of holes) for (const v of rim) onRim[v] = 1;
  for (let h = 0; h < triangles.length; h++) {
    const a = triangles[h], b = triangles[nextHalfedge(h)];
    if (onRim[a] && onRim[b]) edges.add(edgeKey(a, b));
  }
  const centres: number[] = [], corners: number[] = [];
  for (const { rim, centre } of holes) {
    const lid = triangulatePolygon(positions, rim);
    const sides = new Set(rim.map((v, i) => edgeKey(v, rim[(i + 1) % rim.length])));
    const chords = lid.map((v, h) => edgeKey(v, lid[nextHalfedge(h)])).filter((edge) => !sides.has(edge));
    if (chords.some((chord) => edges.has(chord))) {
      const hub = onRim.length + centres.push(...centre) / 3 - 1;
      rim.forEach((v, i) => corners.push(hub, v, rim[(i + 1) % rim.length]));
    } else {
      for (const chord of chords) edges.add(chord);
      for (const v of lid) corners.push(v);
    }
  }
  append(draft, centres, corners);
}

/**
 * Closes an oriented surface without tangles. A patch's holes may total `largest` times its area; a patch more open than
 * that is dropped if it is a mere scrap, and otherwise nothing is changed and the defect is returned.
 */
export function fillHoles(draft: Draft, rings: Int32Array, largest: number): { defect?: string } {
  const loops = borderLoops(draft, rings);
  if (loops.length === 0) return {};
  const roots = patchRoots(rings), areas = patchTotals(roots, triangleAreas(draft)), total = sum(areas);
  const holes = loops.map((loop) => measureHole(draft, loop, roots)), openAreas = new Float64Array(roots.length);
  for (const { root, rim, area } of holes) {
    openAreas[root] += rim.length > LIMITS["corners in one polygon"] ? Infinity : area;
  }
  const isWideOpen = (root: number): boolean => openAreas[root] > largest * areas[root];
  const wide = holes.filter(({ root }) => isWideOpen(root)), wideRoots = new Set(wide.map(({ root }) => root));
  // Dropping a patch that shares an edge or a rim with others would leave them open.
  const shared =
    loops.some((loop) => loop.some((h) => isWideOpen(roots[h / 3 | 0]) !== isWideOpen(roots[loop[0] / 3 | 0]))) ||
    rings.some((g, h) => rings[g] !== h && isWideOpen(roots[h / 3 | 0]));
  if (shared || sum([...wideRoots].map((root) => areas[root])) > LARGEST_SCRAPS * total) {
    const worst = wide.reduce((a, b) => b.area > a.area ? b : a);
    const border = counted(sum(loops.map((loop) => loop.length)), "border edge");
    return {
      defect: `the surface is open: ${counted(holes.length, "hole")} with ${border}, ` +
        `one at ${placeOf(draft, worst.rim[0])} spanning ${percent(worst.area / areas[worst.root])} of its part's area`,
    };
  }
  keepTriangles(draft, (t) => !wideRoots.has(roots[t]));
  if (wideRoots.size > 0) draft.repairs.push(`dropped ${counted(wideRoots.size, "loose scrap")} of surface`);
  const small = holes.filter(({ root }) => !isWideOpen(root)), before = draft.triangles.length;
  if (small.length === 0) return {};
  addLids(draft, small);
  const added = counted((draft.triangles.length - before) / 3, "triangle");
  draft.repairs.push(`filled ${counted(small.length, "hole")} with ${added}`);
  return {};
}
