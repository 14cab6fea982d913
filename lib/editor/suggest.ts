/** "Suggest a point": one step of the search's growth, from what the user has. */
import type { Checkpoint } from "../base/progress.ts";
import { restrictedCells } from "../geometry/restricted_voronoi.ts";
import { staysInside } from "../geometry/solid.ts";
import type { Vec3 } from "../geometry/vector.ts";
import { touchingBall } from "../search/balls.ts";
import { GapError, uncoveredSamples } from "../search/gap_error.ts";
import type { MedialDomain } from "../skeleton/medial_domain.ts";
import { type Draft, vertexAt, withVertex } from "./draft.ts";
import type { LiveFits } from "./live_fits.ts";
import type { Outcome } from "./protocol.ts";

/** Balls under this many uncovered samples are tried as spheres, and the best few in the whole skeleton. */
const CANDIDATES = 40, FINALISTS = 6;

/** The axis's vertices from one of them back to the nearest of the draft's, and which that is; −1 if none is reached. */
function wayBack(domain: MedialDomain, { points }: Draft, from: number): [way: Vec3[], end: number] {
  const sites = points.map((p) => domain.project(p)), way: Vec3[] = [];
  const { site, parent } = restrictedCells(domain.axis.positions, domain.graph, sites);
  for (let v = from; v >= 0; v = parent[v]) way.push(domain.point(v));
  return [way, sites.indexOf(site[from])];
}

/** By hand, the point is joined on by a branch, with as few bends as follow the axis inside the shape. */
function grown(domain: MedialDomain, draft: Draft, tip: number): Draft {
  const alone = withVertex(draft, domain.point(tip));
  if (draft.mode === "sites") return alone;
  let [way, end] = wayBack(domain, draft, tip);
  while (way.length > 0) {
    const next = end < 0 ? -1 : way.findIndex((p) => staysInside(domain.solid, [draft.points[end], p]));
    if (next < 0) return alone;
    [draft, way, end] = [withVertex(draft, way[next], [end]), way.slice(0, next), draft.points.length];
  }
  return draft;
}

/** Adds the point that lowers the greedy search's coverage term most, if any does. */
export async function suggestPoint(live: LiveFits, given: Draft, checkpoint: Checkpoint): Promise<Outcome> {
  const { domain, samples } = live, { draft, counts } = await live.fit(given, () => checkpoint(0));
  const coverage = live.coverageAt(draft.w), gapError = new GapError(samples, domain.solid.size);
  const open = uncoveredSamples(counts), stride = Math.ceil(open.length / CANDIDATES);
  if (open.length === 0) return { draft, note: "All of the surface is covered already." };

  const balls = new Set(open.filter((_, k) => k % stride === 0).map((i) => touchingBall(coverage, i)));
  const candidates = [...balls].filter((v) => vertexAt(draft, domain.point(v)) < 0).map((v) => {
    const covered = new Set(coverage.of([v]));
    return { v, error: gapError.of(open.filter((i) => !covered.has(i))) };
  }).sort((a, b) => a.error - b.error).slice(0, FINALISTS);

  let best = draft, least = gapError.of(open);
  for (const [k, { v }] of candidates.entries()) {
    const tried = await live.fit(grown(domain, draft, v), (done) => checkpoint((k + done) / candidates.length));
    const error = gapError.of(uncoveredSamples(tried.counts));
    if (error < least) [best, least] = [tried.draft, error];
  }
  if (best === draft) return { draft, note: "No single point that was tried covers more. Try optimising from here." };
  return { draft: best, note: "Added a point where most was missing." };
}
