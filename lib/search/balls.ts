/** Choosing balls of the medial axis for the samples that they see. */
import { breadthFirst } from "../geometry/graph.ts";
import { distanceAt, length3, pointAt } from "../geometry/vector.ts";
import type { Coverage } from "./coverage.ts";

/** A ball must see this many new samples to be taken. Fewer are a stray sample and its neighbours. */
const LEAST_NEW_SAMPLES = 6;
/** A ball whose centre is within this share of a larger one's radius would see little more, and is not tried. */
const ALIKE = 0.4;
/** In each pass, the share of a ball's samples that must be new. Balls that overlap little get their chance first. */
const NEW_SHARES = [0.6, 0.3, 0.1];
/** A ball touches no sample further than this many radii away, which is past the default growth limit of 3.5. */
const FARTHEST_TOUCH = 4;

/** Largest balls first, each one taken if it sees enough that the others have not. */
export function coveringSpheres(coverage: Coverage): number[] {
  const { axis: { positions, radii }, graph } = coverage.domain;
  const covered = new Uint8Array(coverage.samples.areas.length), sites: number[] = [];
  const bySize = [...radii.keys()].sort((u, v) => radii[v] - radii[u]);
  for (const share of NEW_SHARES) {
    const passedOver = new Uint8Array(radii.length);
    for (const v of bySize) {
      if (passedOver[v]) continue;
      const alike = (u: number): boolean => distanceAt(positions, u, v) < ALIKE * radii[v];
      for (const u of breadthFirst(graph, v, Infinity, alike)) passedOver[u] = 1;
      const element = coverage.element([v]);
      const inRange = coverage.near(element).filter((i) => coverage.faces(element, i));
      const wanted = Math.max(share * inRange.length, LEAST_NEW_SAMPLES);
      // Rays are cast only if enough samples are open.
      const open = inRange.filter((i) => !covered[i]);
      if (open.length < wanted) continue;
      const fresh = open.filter((i) => coverage.sees(element, i));
      if (fresh.length < wanted) continue;
      for (const i of fresh) covered[i] = 1;
      sites.push(v);
    }
  }
  return sites;
}

/**
 * The vertex of the axis whose ball, of those that see a sample, is nearest to it for its size. If none sees it, the
 * one whose ball's surface is nearest.
 */
export function touchingBall(coverage: Coverage, i: number): number {
  const { positions, radii } = coverage.domain.axis, [x, y, z] = pointAt(coverage.samples.positions, i);
  let seeing = -1, leastRatio = FARTHEST_TOUCH;
  let nearest = 0, leastGap = Infinity;
  for (let v = 0; v < radii.length; v++) {
    const away = length3(positions[3 * v] - x, positions[3 * v + 1] - y, positions[3 * v + 2] - z);
    if (away - radii[v] < leastGap) {
      nearest = v;
      leastGap = away - radii[v];
    }
    if (away < leastRatio * radii[v] && coverage.sees(coverage.element([v]), i)) {
      seeing = v;
      leastRatio = away / radii[v];
    }
  }
  return seeing < 0 ? nearest : seeing;
}
