/** "Optimise from here": the greedy search, started from the user's skeleton. */
import { type Checkpoint, during } from "../base/progress.ts";
import { elementsOf } from "../geometry/medial_mesh.ts";
import { runSearch } from "../pipeline/find_skeleton.ts";
import { settingsOf } from "../pipeline/options.ts";
import { coveringSpheres } from "../search/balls.ts";
import { GapError, uncoveredSamples } from "../search/gap_error.ts";
import { complexOf, type Draft, draftOf, isSameDraft } from "./draft.ts";
import type { Inspected, LiveFits } from "./live_fits.ts";
import type { Outcome } from "./protocol.ts";
import { suggestPoint } from "./suggest.ts";

/** The cost of an element, in percent of estimated mean error. Without it, every crevice would get a branch. */
const LEAST_GAIN = 1.5e-4;

const sizeOf = (draft: Draft): number => complexOf(draft).elements().length;

/** The skeleton of the draft's points as sites. If too few to close round a cavity, they get more. */
export function rebuilt(live: LiveFits, draft: Draft): Inspected {
  const sites: Draft = { ...draft, mode: "sites", joins: [] }, inspected = live.inspect(sites);
  if (inspected.topology.matches) return inspected;
  const more = coveringSpheres(live.coverageAt(draft.w)).map((v) => live.domain.point(v));
  return live.inspect({ ...sites, points: [...sites.points, ...more] });
}

/**
 * Adds suggested points while they lower the cost. The search would not, since it scores the envelope and not the
 * primitives.
 */
async function completed(live: LiveFits, draft: Draft, checkpoint: Checkpoint): Promise<Draft> {
  const gapError = new GapError(live.samples, live.domain.solid.size), pause = during(checkpoint, 1, 1);
  const costOf = async (tried: Draft): Promise<number> => {
    const { counts, topology } = await live.fit(tried, pause);
    return topology.matches ? gapError.of(uncoveredSamples(counts)) + LEAST_GAIN * sizeOf(tried) : Infinity;
  };
  while (true) {
    const next = (await suggestPoint(live, draft, pause)).draft;
    if (await costOf(next) >= await costOf(draft)) return draft;
    draft = next;
  }
}

async function searched(live: LiveFits, from: Draft, checkpoint: Checkpoint, budget?: number): Promise<Draft> {
  const { solid, axis } = live.domain, { w, points } = from;
  const start = points.length > 0 ? live.inspect(from).skeleton : undefined;
  const settings = settingsOf({ search: "greedy", fit: { w }, budget });
  const { candidates: [found] } = await runSearch(solid, axis, settings, checkpoint, start);
  return await completed(live, draftOf(found.skeleton, w), checkpoint);
}

/**
 * Searches freely, and if that adds elements, again with a budget. A budget at first would stop the skeleton shrinking.
 */
async function improved(live: LiveFits, given: Draft, checkpoint: Checkpoint): Promise<Draft> {
  const start = await completed(live, given, during(checkpoint, 0, 0.1)), size = sizeOf(start);
  const free = await searched(live, start, during(checkpoint, 0.1, 0.6));
  if (sizeOf(free) <= size) return free;
  const held = await searched(live, start, during(checkpoint, 0.6, 1), size);
  return sizeOf(held) <= size ? held : start;
}

/** The search's moves keep the topology and stay inside, so a skeleton that fails in either is first built anew. */
export async function optimise(live: LiveFits, draft: Draft, checkpoint: Checkpoint): Promise<Outcome> {
  const given = live.inspect(draft), isEmpty = draft.points.length === 0;
  const isSound = given.outside.length === 0 && given.topology.matches;
  const start = draftOf((isSound || isEmpty ? given : rebuilt(live, draft)).skeleton, draft.w);
  const found = await (isEmpty ? searched : improved)(live, start, checkpoint);
  if (isSameDraft(found, draft)) return { draft, note: "The search found no better skeleton of this size." };

  const before = elementsOf(given.skeleton).length, after = sizeOf(found);
  const notes = [isEmpty ? `Found a skeleton of ${after} elements.` : `Optimised from ${before} elements to ${after}.`];
  if (draft.mode === "sites") notes.push("You can now edit it by hand.");
  else if (!isSound && !isEmpty) {
    const fault = given.outside.length > 0 ? "left the shape" : "had another topology than the shape";
    notes.push(`Your skeleton ${fault}, so the search began from its vertices as sites.`);
  }
  return { draft: found, note: notes.join(" ") };
}
