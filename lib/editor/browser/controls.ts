/// <reference lib="dom" />
/** Wires up the buttons, the slider and the keys. Each key stands in the page, as `aria-keyshortcuts`. */
import { find } from "../../view/browser/panel.ts";
import { GREATEST_W, LEAST_W } from "../draft.ts";
import { COMMANDS, runCommand } from "./commands.ts";
import { NOTHING, type Session } from "./session.ts";

/** As `aria-keyshortcuts` spells it, with a Mac's command key for Control. */
function chordOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const name = key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "Control", altKey && "Alt", shiftKey && "Shift", name].filter(Boolean).join("+");
}

function onKey(session: Session, event: KeyboardEvent): void {
  const chord = chordOf(event);
  if (chord === "Escape") {
    if (find("#work").hidden) session.edit((): void => void (session.selection = NOTHING));
    else session.cancel();
  }
  if (event.target instanceof HTMLSelectElement && chord.length === 1) return;
  const control = Array.from(document.querySelectorAll<HTMLElement>("[aria-keyshortcuts]"))
    .find((element) => element.getAttribute("aria-keyshortcuts")!.split(" ").includes(chord));
  if (!control) return;
  event.preventDefault();
  if (control.id in COMMANDS) runCommand(session, COMMANDS[control.id]);
  else control.click();
}

export function listenToControls(session: Session): void {
  for (const [id, command] of Object.entries(COMMANDS)) find(`#${id}`).onclick = () => runCommand(session, command);
  find("#cancel").onclick = (): void => session.cancel();
  addEventListener("keydown", (event: KeyboardEvent): void => onKey(session, event));

  const slider = Object.assign(find<HTMLInputElement>("#w"), { min: Math.log10(LEAST_W), max: Math.log10(GREATEST_W) });
  const slide = session.following((w: number) => session.show({ ...session.draft, w }));
  slider.oninput = (): void => slide(Number((10 ** slider.valueAsNumber).toPrecision(2)));
  slider.onchange = (): void => session.endStream();
}
