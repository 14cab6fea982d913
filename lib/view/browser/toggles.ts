import { isInner } from "../drawing.ts";
import type { Layer } from "../scene.ts";

/** A checkbox of the viewer. */
export type Toggle = Layer | "seeThrough";

/** These layers all lie on or near the input's surface, so only one can be seen at a time. */
export const SURFACES: readonly Layer[] = ["envelope", "primitives", "parts", "reconstruction", "error", "thickness"];

/** What is ticked after `toggle` is clicked. Others follow, so that what was just ticked is never hidden. */
export function afterClick(ticked: ReadonlySet<Toggle>, toggle: Toggle): Set<Toggle> {
  const next = new Set(ticked);
  if (next.delete(toggle)) return next;
  if (toggle !== "seeThrough" && isInner(toggle)) next.add("seeThrough");
  else if (toggle !== "seeThrough" && toggle !== "input") {
    for (const other of [...SURFACES, "seeThrough" as const]) next.delete(other);
  }
  return next.add(toggle);
}

/** The input is solid only when alone; another surface is solid unless "See through" is ticked. */
export function isSeeThrough(layer: Layer, ticked: ReadonlySet<Toggle>): boolean {
  if (layer === "input") return [...ticked].some((toggle) => toggle !== "input" && toggle !== "seeThrough");
  return !isInner(layer) && ticked.has("seeThrough");
}
