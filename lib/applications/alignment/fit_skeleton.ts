/** Lays the matched limbs of one skeleton along those of another. */
import { distance, distanceAt, pointAt, type Vec3 } from "../../geometry/vector.ts";
import { ElasticBody, type Material } from "./elastic.ts";
import type { Limb, Limbs } from "./limbs.ts";
import { lengthOf, type LimbPair, pointAtDepth } from "./match_limbs.ts";
import type { Tie } from "./similarity.ts";
import { atNode, Springs } from "./springs.ts";

const STEPS = 30;
/** The distance that counts as much as a factor e of radius. */
const PER_RADIUS = 0.05;
/** A tip is held as firmly as this many other points. */
const TIP = 20;

/** For each point on these limbs but the root, the point before it. */
const parentsOn = (limbs: readonly Limb[]): Map<number, number> =>
  new Map(limbs.flatMap(({ path }) => path.slice(1).map((v, k) => [v, path[k]] as const)));

/** All edges are one cell, so the energy is ∫ |u′|² of the displacement u, less one rotation. */
function treeMaterial(positions: Float64Array, parents: Map<number, number>): Material {
  const links = [...parents];
  return {
    edges: Uint32Array.from(links.flat()),
    weights: Float64Array.from(links, ([v, parent]) => 1 / Math.max(1e-6, distanceAt(positions, v, parent))),
    cells: { starts: Uint32Array.of(0, links.length), edges: Uint32Array.from(links.keys()) },
    growth: 1,
  };
}

/** A limb's own points and those that several limbs share, since the two roots need not correspond. */
function withTrunk(limb: Limb, limbs: readonly Limb[]): number[] {
  const all = limbs.flatMap(({ path }) => path);
  return [...new Set([...limb.path, ...all.filter((v, k) => all.indexOf(v) < k)])];
}

/**
 * Where each point of the source's matched limbs goes, weighted by the length that it stands for. Points start at the
 * same share of the way along the target's limb, and then slide to the closest points of like radius.
 */
export function fitSkeleton(source: Limbs, target: Limbs, pairs: readonly LimbPair[]): Tie[] {
  const from = pairs.map(([i]) => source.limbs[i]), to = pairs.map(([, j]) => target.limbs[j]);
  const parents = parentsOn(from), body = new ElasticBody(treeMaterial(source.positions, parents), source.positions);
  const springs = new Springs(Array.from(source.radii, (_, v) => atNode(v)));
  const goal = (u: number): Vec3 => pointAt(target.positions, u);
  const span = (v: number): number => distanceAt(source.positions, v, parents.get(v) ?? v);
  // A skeleton's place within a part is uncertain by about the part's radius.
  const pull = (v: number, u: number, times: number): void =>
    springs.pull(v, goal(u), times * span(v) / (source.radii[v] + target.radii[u]) ** 2);
  const unlike = (v: number, u: number): number =>
    distance(pointAt(body.positions, v), goal(u)) ** 2 +
    (PER_RADIUS * Math.log(source.radii[v] / target.radii[u])) ** 2;
  const [here, there] = [from, to].map((limbs) => limbs.map((limb) => withTrunk(limb, limbs)));
  for (let step = 0; step < STEPS; step++) {
    springs.release();
    from.forEach((limb, k) => {
      const stretch = lengthOf(target, to[k]) / (lengthOf(source, limb) || 1);
      pull(limb.path.at(-1)!, to[k].path.at(-1)!, TIP);
      if (step < 3) limb.path.forEach((v) => pull(v, pointAtDepth(target, to[k], stretch * source.depths[v]), 4));
      else {
        for (const v of limb.path) pull(v, there[k].reduce((a, b) => unlike(v, b) < unlike(v, a) ? b : a), 1);
        for (const u of to[k].path) pull(here[k].reduce((a, b) => unlike(b, u) < unlike(a, u) ? b : a), u, 1);
      }
    });
    body.relax(springs);
  }
  return Array.from(parents.keys(), (v) => ({
    from: pointAt(source.positions, v),
    to: pointAt(body.positions, v),
    weight: span(v),
  }));
}
