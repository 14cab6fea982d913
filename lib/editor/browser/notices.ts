/// <reference lib="dom" />
/** The lines that tell what has happened, and how far the work has come. */
import type { Progress } from "../../base/progress.ts";
import { find } from "../../view/browser/panel.ts";

const STAGES: Record<string, string> = {
  fit: "Fitting primitives",
  search: "Searching",
  refine: "Refining",
  reconstruct: "Uniting primitives",
  skin: "Weighting the skin",
  pose: "Posing",
  repair: "Uniting parts that meet",
  measure: "Measuring the error",
};

/** The library's one-line messages have no capital and no full stop. Names such as `e3_7` and `msd` keep their case. */
export const sentence = (line: string): string =>
  line.replace(/^(?!msd |[vef]\d)./, (first) => first.toUpperCase()).replace(/[^.]$/, "$&.");

export function notify(text: string, kind: "news" | "fault" = "news"): void {
  Object.assign(find("#notice"), { textContent: text, className: kind });
}

/** Without a stage, the bar only shows that something goes on. */
export function showProgress(progress?: Progress): void {
  find("#work").hidden = false;
  find("#stage").textContent = `${STAGES[progress?.stage ?? ""] ?? "Working"}…`;
  if (progress?.fraction) find<HTMLProgressElement>("#work progress").value = progress.fraction;
  else find("#work progress").removeAttribute("value");
}

export function hideProgress(): void {
  find("#work").hidden = true;
}
