/// <reference lib="dom" />
/** The figures that are always in view, the hint, and which buttons are live. */
import { counted } from "../../base/words.ts";
import { elementName } from "../../geometry/medial_mesh.ts";
import { find } from "../../view/browser/panel.ts";
import { complexOf } from "../draft.ts";
import type { Preview, Topology } from "../protocol.ts";
import { COMMANDS } from "./commands.ts";
import { sentence } from "./notices.ts";
import type { Session } from "./session.ts";

const NAMED_FAULTS = 4;

function write(selector: string, text: string): void {
  const element = find(selector);
  if (element.textContent !== text) element.textContent = text;
}

function topologyText({ skeleton, shape, circled, matches }: Topology): string {
  const kinds = ["piece", "loop", "closed sheet"].slice(0, skeleton[2] + shape[2] > 0 ? 3 : 2);
  const has = kinds.map((kind, k) => counted(skeleton[k], kind)).join(", ");
  if (matches) return has;
  const needs = kinds.flatMap((kind, k) => skeleton[k] === shape[k] ? [] : counted(shape[k], kind)).join(", ");
  return needs ? `${has}; the shape needs ${needs}` : `${has}; they miss ${counted(shape[1] - circled, "handle")}`;
}

function stateText({ state, errors, draft }: Preview): string {
  if (draft.pose) return "Saving and exporting a mesh give this pose. The rig is at rest.";
  if (errors) {
    const mean = errors.eps.toFixed(4), largest = errors.hausdorff.toFixed(2);
    return `Refined. The mean error is ${mean}% of the size, the largest ${largest}%.`;
  }
  if (state === "opened") return "As opened. Saving gives the same diagram.";
  return draft.points.length > 0 ? "Not refined yet. Saving refines first." : "Nothing to save yet.";
}

function outsideText({ outside }: Preview): string {
  const names = outside.slice(0, NAMED_FAULTS).map(elementName).join(", "), more = outside.length - NAMED_FAULTS;
  if (outside.length === 0) return "";
  return `Pink parts leave the shape or are flat (${names}${more > 0 ? ", …" : ""}). Move, split or delete them.`;
}

/** What a click would do now. */
function hintOf({ draft, loopEnd, selection: { vertices, join } }: Session): string {
  if (draft.pose) return "Drag a vertex to swing its limb, or Shift-drag to move it alone.";
  if (loopEnd !== undefined) return "Click the shape to draw on, or the first vertex to close the loop. Esc lets go.";
  if (draft.mode === "sites") {
    return "Click the shape to place sites. They are joined for you, through white vertices if need be.";
  }
  if (join?.length === 2) return `Edge ${elementName(join)}. Click the shape to span a face from it.`;
  if (join) return `Face ${elementName(join)}. Deleting it leaves its sides.`;
  if (draft.points.length === 0) return "Click the shape to place a vertex. The aim is to cover all that is orange.";
  return [
    "Click the shape to place a vertex, or a vertex to draw from it.",
    "Click the shape to draw an edge, or Shift-click vertices to join. Esc lets go.",
    "Press J for an edge between these two, or click the shape to span a face.",
    "Press J for a face between these three.",
  ][vertices.length] ?? `${vertices.length} vertices are selected.`;
}

function showFigures(preview: Preview): void {
  const { coverage, uncovered, topology, skeleton, warnings } = preview, elements = complexOf(skeleton).elements();
  const [v, e, f] = [1, 2, 3].map((size) => elements.filter((element) => element.length === size).length);
  // Rounded down, so that 100% means all.
  write("#coverage", uncovered.length === 0 ? "100%" : `${(Math.floor(1e4 * coverage) / 100).toFixed(2)}%`);
  find("#covered").style.width = `${100 * coverage}%`;
  write("#elements", String(elements.length));
  write("#counts", [counted(v, "vertex", "vertices"), counted(e, "edge"), counted(f, "face")].join(", "));
  write("#verdict", v === 0 ? "–" : topology.matches ? "✓ matches" : "✗ differs");
  find("#verdict").className = v === 0 ? "" : topology.matches ? "good" : "bad";
  write("#topology", topologyText(topology));
  write("#outside", outsideText(preview));
  write("#state", stateText(preview));
  write("#warnings", warnings.map(sentence).join(" "));
}

export function showReadout(session: Session): void {
  const { preview, draft, isWorking } = session, slider = find<HTMLInputElement>("#w");
  showFigures(preview);
  write("#hint", hintOf(session));
  write("#w-value", String(draft.w));
  if (!slider.matches(":active")) slider.valueAsNumber = Math.log10(draft.w);
  slider.disabled = isWorking || draft.pose !== undefined;
  for (const [id, { applies }] of Object.entries(COMMANDS)) {
    find<HTMLButtonElement>(`#${id}`).disabled = isWorking || !applies(session);
  }
  const present = draft.pose ? "pose" : draft.mode;
  for (const mode of ["hand", "sites", "pose"]) find(`#${mode}`).ariaPressed = String(mode === present);
  document.body.dataset.mode = present;
}
