/** Where the paper's search (5.3) puts sites before it moves them. */
import type { Random } from "../../base/random.ts";
import { breadthFirst } from "../../geometry/graph.ts";
import { ShortestPaths } from "../../geometry/shortest_paths.ts";
import { add, scale, type Vec3 } from "../../geometry/vector.ts";
import type { MedialDomain } from "../../skeleton/medial_domain.ts";
import { touchingBall } from "../balls.ts";
import type { Coverage } from "../coverage.ts";

/** A region's centre is only a start, so this many of its samples place it well enough. */
const SAMPLES_PER_REGION = 50;

/** The first sites. Each is the vertex farthest, along the axis, from those before it. */
export function farthestSites(domain: MedialDomain, count: number, random: Random): Vec3[] {
  const { axis: { positions, radii }, graph } = domain;
  const farthest = ({ costs }: ShortestPaths): number =>
    costs.reduce((best, cost, v) => cost > costs[best] ? v : best, 0);
  const fromAny = ShortestPaths.along(graph, positions), fromSites = ShortestPaths.along(graph, positions);
  fromAny.addSources([Math.floor(random() * radii.length)]);
  const sites = [farthest(fromAny)];
  while (sites.length < Math.min(count, radii.length)) {
    fromSites.addSources([sites.at(-1)!]);
    sites.push(farthest(fromSites));
  }
  return sites.map((v) => domain.point(v));
}

/** The centre of the volume under a region of the surface: the mean of the medial balls that touch it. */
function centreUnder(coverage: Coverage, region: readonly number[]): Vec3 {
  const stride = Math.ceil(region.length / SAMPLES_PER_REGION);
  const balls = region.filter((_, k) => k % stride === 0).map((i) => touchingBall(coverage, i));
  return scale(balls.map((v) => coverage.domain.point(v)).reduce(add), 1 / balls.length);
}

/** The later sites: the centres of at most `count` uncovered regions, the largest first. */
export function uncoveredCentres(coverage: Coverage, uncovered: readonly number[], count: number): Vec3[] {
  const { graph, areas } = coverage.samples, left = new Set(uncovered);
  const regions: { area: number; members: number[] }[] = [];
  for (const first of left) {
    const members = breadthFirst(graph, first, Infinity, (i) => left.has(i));
    for (const i of members) left.delete(i);
    regions.push({ area: members.reduce((sum, i) => sum + areas[i], 0), members });
  }
  const largest = regions.sort((a, b) => b.area - a.area).slice(0, count);
  return largest.map(({ members }) => centreUnder(coverage, members));
}
