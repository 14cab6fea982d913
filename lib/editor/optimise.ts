/** "Optimise from here": the greedy search, started from the user's skeleton. */
import type { Checkpoint } from "../base/progress.ts";
import { elementsOf } from "../geometry/medial_mesh.ts";
import { runSearch } from "../pipeline/find_skeleton.ts";
import { settingsOf } from "../pipeline/options.ts";
import { coveringSpheres } from "../search/balls.ts";
import { type Draft, draftOf } from "./draft.ts";
import type { LiveFits, Outline } from "./live_fits.ts";
import type { Outcome } from "./protocol.ts";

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
  checkpoint: Checkpoint,
): Promise<Outcome> {
  const { domain } = live, given = live.outline(draft), isEmpty = draft.points.length === 0;
  const isSound = given.outside.length === 0 && given.topology.matches;
  const { skeleton } = isSound || isEmpty ? given : rebuilt(live, draft);
  const start = isEmpty ? undefined : skeleton;
  const settings = settingsOf({ search: "greedy", fit: { w: draft.w } });
  const { candidates: [found] } = await runSearch(domain.solid, domain.axis, settings, checkpoint, start);

  const [before, after] = [given.skeleton, found.skeleton].map((mesh) => elementsOf(mesh).length);
  const notes = [isEmpty ? `Found a skeleton of ${after} elements.` : `Optimised from ${before} elements to ${after}.`];
  if (draft.mode === "sites") notes.push("You can now edit it by hand.");
  else if (!isSound && !isEmpty) {
    const fault = given.outside.length > 0 ? "left the shape" : "had another topology than the shape";
    notes.push(`Your skeleton ${fault}, so the search began from its vertices as sites.`);
  }
  return { draft: draftOf(found.skeleton, draft.w), note: notes.join(" ") };
}
