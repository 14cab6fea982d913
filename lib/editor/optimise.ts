/** "Optimise from here": the greedy search, started from the user's skeleton. */
import type { Checkpoint } from "../base/progress.ts";
import { Complex } from "../geometry/complex.ts";
import { elementsOf, type MedialMesh, simplexOf } from "../geometry/medial_mesh.ts";
import { distance, pointAt } from "../geometry/vector.ts";
import { findSkeleton } from "../pipeline/find_skeleton.ts";
import { settingsOf } from "../pipeline/options.ts";
import type { BuildPool } from "../pipeline/tasks.ts";
import { coveringSpheres } from "../search/balls.ts";
import type { MedialDomain } from "../skeleton/medial_domain.ts";
import { type Draft, draftOf } from "./draft.ts";
import type { LiveFits, Outline } from "./live_fits.ts";
import type { Outcome } from "./protocol.ts";

/**
 * The search works on vertices of the axis. So each vertex that lies between them becomes one, hung by an edge from
 * the nearest, which leaves the axis's topology as it was. Returns that axis, and the skeleton on its numbers.
 */
function onAxis(domain: MedialDomain, skeleton: MedialMesh): [MedialMesh, Complex] {
  const { axis } = domain, positions = [...axis.positions], radii = [...axis.radii], edges = [...axis.edges];
  const taken = new Set<number>();
  const numbers = Array.from(skeleton.radii, (radius, v) => {
    const point = pointAt(skeleton.positions, v), nearest = domain.project(point);
    if (distance(point, domain.point(nearest)) === 0 && !taken.has(nearest)) {
      taken.add(nearest);
      return nearest;
    }
    positions.push(...point);
    edges.push(nearest, radii.length);
    return radii.push(radius) - 1;
  });
  return [
    { ...axis, positions: new Float64Array(positions), radii: new Float64Array(radii), edges: new Uint32Array(edges) },
    new Complex(Complex.of(skeleton).simplices().map((s) => simplexOf(...s.map((v) => numbers[v])))),
  ];
}

/** The skeleton of the draft's points as sites. If too few to close round a cavity, they get more. */
export function rebuilt(live: LiveFits, draft: Draft): Outline {
  const sites: Draft = { ...draft, mode: "sites", joins: [] }, outline = live.outline(sites);
  if (outline.topology.matches) return outline;
  const more = coveringSpheres(live.coverageAt(draft.w)).map((v) => live.domain.point(v));
  return live.outline({ ...sites, points: [...sites.points, ...more] });
}

/** The search's moves keep the topology and stay inside, so a skeleton that fails in either is first built anew. */
export async function optimise(
  live: LiveFits,
  draft: Draft,
  pool: BuildPool,
  checkpoint: Checkpoint,
): Promise<Outcome> {
  const { domain } = live, given = live.outline(draft), isEmpty = draft.points.length === 0;
  const isSound = given.outside.length === 0 && given.topology.matches;
  const { skeleton } = isSound || isEmpty ? given : rebuilt(live, draft);
  const [axis, start] = isEmpty ? [domain.axis] : onAxis(domain, skeleton);
  const settings = settingsOf({ search: "greedy", fit: { w: draft.w } });
  const found = await findSkeleton(domain.solid, axis, settings, pool, checkpoint, start);

  const [before, after] = [given.skeleton, found.skeleton].map((mesh) => elementsOf(mesh).length);
  const notes = [isEmpty ? `Found a skeleton of ${after} elements.` : `Optimised from ${before} elements to ${after}.`];
  if (draft.mode === "sites") notes.push("You can now edit it by hand.");
  else if (!isSound && !isEmpty) {
    const fault = given.outside.length > 0 ? "left the shape" : "had another topology than the shape";
    notes.push(`Your skeleton ${fault}, so the search began from its vertices as sites.`);
  }
  return { draft: draftOf(found.skeleton, draft.w), note: notes.join(" ") };
}
