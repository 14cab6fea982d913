/** What a mode takes up again when the user comes back to it. The page loads this. */
import type { Vec3 } from "../geometry/vector.ts";
import { type Draft, isSameDraft } from "./draft.ts";
import type { History } from "./history.ts";

const past = ({ drafts, at }: History): Draft[] => drafts.slice(0, at + 1);

/** A skeleton by hand in the last pose that it had, or else at rest. */
export function inLastPose(history: History, skeleton: Draft): Draft {
  const last = past(history).findLast((draft) =>
    draft.pose && isSameDraft(draft, { ...skeleton, w: draft.w, pose: draft.pose })
  );
  return { ...skeleton, pose: last?.pose ?? skeleton.points };
}

export const lastSites = (history: History): Draft | undefined =>
  past(history).findLast(({ mode }) => mode === "sites");

/** A draft's vertices as sites. Those that the pipeline `added` between earlier sites are not the user's. */
export function asSites({ points, w }: Draft, added: readonly Vec3[]): Draft {
  const places = new Set(added.map(String));
  return { mode: "sites", points: points.filter((point) => !places.has(String(point))), joins: [], w };
}
