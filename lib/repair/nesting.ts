/** Which side of each shell is solid, and how much surface lies within the solid. */
import { counted } from "../base/words.ts";
import { bounds, type Corners, looseTriangles, type Mesh, portion, type Shell, shells } from "../geometry/mesh.ts";
import { buildBvh, type Bvh } from "../geometry/queries/bvh.ts";
import { trianglesNearBox } from "../geometry/queries/bvh_queries.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { partsMeet } from "./contacts.ts";
import { type Draft, dropShells, pointsOver, turnTriangle } from "./draft.ts";
import { crossingTriangles } from "./self_intersections.ts";
import { PROBES, SAMPLES } from "./tolerances.ts";

interface Overlap {
  /** The triangles that cross another. */
  crossing: number[];
  /** The share of the area that does not lie between solid and void. */
  buried: number;
  /** Whether two shells cross or lie face to face. */
  isMeeting: boolean;
}

interface Nested extends Shell {
  /** 1 if the file winds it outward, −1 if inward, and 0 if it does both about as much. */
  wound: number;
  /** What crossing it inward adds to the winding number: 1 for a part, −1 for a cavity. */
  step: number;
  /** The least winding number just outside it. */
  depth: number;
}

/** Returns a function that lists the larger shells round a point, each with its winding number there. */
function enclosing(mesh: Mesh, all: Nested[]): (p: Vec3, before: number) => [Nested, number][] {
  const meshes = all.map(({ triangles }) => portion(mesh, triangles)), trees: Bvh[] = [];
  const diagonals = meshes.map(({ positions }) => bounds(positions)).map(({ min, max }): Corners => [min, max, max]);
  const boxes = buildBvh(looseTriangles(diagonals));
  return (p, before) =>
    trianglesNearBox(boxes, p, p).filter((i) => i < before).sort((i, j) => i - j)
      .map((i): [Nested, number] => [all[i], windingNumber(trees[i] ??= buildBvh(meshes[i]), p)])
      .filter(([, times]) => times > 0);
}

/** The winding number within some shells, outermost first, and how the outer wall of the solid there is wound. */
function windingWithin(round: [Nested, number][]): { depth: number; outward: number } {
  let depth = 0, outward = 1;
  for (const [{ wound, step }, times] of round) {
    if (depth <= 0) outward = wound || 1;
    depth += step * times;
  }
  return { depth, outward };
}

/**
 * Sets `depth` and `step` for shells that all face outward, the largest first. A shell that reaches into the void is a
 * part, however it is wound. One within a solid is a cavity unless it is wound like that solid's outer wall.
 */
function nest(mesh: Mesh, all: Nested[], lift: number): void {
  const shellsRound = enclosing(mesh, all);
  all.forEach((shell, i) => {
    const samples = pointsOver(portion(mesh, shell.triangles), PROBES, lift);
    const windings = samples.map((p) => windingWithin(shellsRound(p, i)));
    const { depth, outward } = windings.reduce((least, other) => other.depth < least.depth ? other : least);
    shell.depth = depth;
    shell.step = depth <= 0 || shell.wound === outward ? 1 : -1;
  });
}

function woundOf({ triangles: corners, unwound }: Draft, { triangles, volume }: Shell): number {
  const isUnwound = 2 * triangles.filter((t) => unwound.has(corners[3 * t])).length > triangles.length;
  return isUnwound ? 0 : Math.sign(volume);
}

/**
 * Makes the shells of a closed manifold face out of the solid, which is where their winding number is positive, and
 * measures their overlap. Shells with solid on both sides are dropped, unless parts meet, when uniting removes them.
 * `lift` is a distance that is small but well above rounding, and surfaces within `contact` meet.
 */
export function orientShells(draft: Draft, lift: number, contact: number): Overlap {
  const all: Nested[] = shells(draft).map((shell) => ({ ...shell, wound: woundOf(draft, shell), step: 1, depth: 0 }));
  all.sort((a, b) => Math.abs(b.volume) - Math.abs(a.volume));
  const turn = ({ triangles }: Shell): void => triangles.forEach((t) => turnTriangle(draft.triangles, t));
  all.filter(({ volume }) => volume < 0).forEach(turn);
  if (all.length > 1) nest(draft, all, lift);
  all.filter(({ step }) => step < 0).forEach(turn);
  const turned = all.filter(({ volume, step }) => volume * step < 0).length;
  if (turned > 0) draft.repairs.push(`turned ${counted(turned, "inside-out shell")}`);
  const guessed = all.filter(({ wound, depth }) => wound === 0 && depth === 1).length;
  if (guessed > 0) draft.warnings.push(`took ${counted(guessed, "inner shell")} of mixed winding to be hollow`);

  let bvh = buildBvh(draft), crossing = crossingTriangles(draft, bvh);
  const isMeeting = all.length > 1 && partsMeet(draft, bvh, crossing, contact);
  const inner = isMeeting ? [] : all.filter(({ depth, step }) => depth > 0 && depth + step > 0);
  if (inner.length > 0) {
    dropShells(draft, inner);
    draft.repairs.push(`dropped ${counted(inner.length, "shell")} within the solid`);
    bvh = buildBvh(draft);
    crossing = crossingTriangles(draft, bvh);
  }
  const isPlain = all.length === 1 && crossing.length === 0;
  return { crossing, buried: isPlain ? 0 : buriedShare(draft, bvh, lift), isMeeting };
}

/** The share of the area that has anything but void on its outer side. */
function buriedShare(mesh: Mesh, bvh: Bvh, lift: number): number {
  return pointsOver(mesh, SAMPLES, lift).filter((p) => windingNumber(bvh, p) !== 0).length / SAMPLES;
}
