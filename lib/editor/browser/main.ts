/// <reference lib="dom" />
/** The editor page's entry. */
import { find, switchTheme } from "../../view/browser/panel.ts";
import { Stage } from "../../view/browser/stage.ts";
import { COLOURS, cssColour } from "../../view/palette.ts";
import { unpackDrawing } from "../../view/payload.ts";
import type { Opening, Preview } from "../protocol.ts";
import { listenToControls } from "./controls.ts";
import { notify, sentence } from "./notices.ts";
import { Overlay } from "./overlay.ts";
import { listenToPointer } from "./pointer.ts";
import { showReadout } from "./readout.ts";
import { Session } from "./session.ts";
import { Surfaces } from "./surfaces.ts";

function showOpening({ title, folder }: Opening): void {
  document.title = `${title} · msd edit`;
  find("h1").textContent = title;
  find("#save").title = find("#export").title = folder ? `Into ${folder}` : "As a download";
  for (const [name, colour] of Object.entries(COLOURS)) document.body.style.setProperty(`--${name}`, cssColour(colour));
}

async function runEditor(): Promise<void> {
  const response = await fetch(`/opening${location.search}`), text = await response.text();
  if (!response.ok) throw new Error(text);
  const opening = unpackDrawing<Opening>(text);
  showOpening(opening);
  const session = new Session(opening), surfaces = new Surfaces(opening), overlay = new Overlay(session);
  notify("");
  await session.start();

  const stage = new Stage(find("canvas"), opening.view);
  const boxes = ["#show-primitives", "#show-uncovered"].map(find<HTMLInputElement>);
  const showSurfaces = (): void =>
    stage.show([
      surfaces.ghost,
      ...boxes[0].checked ? surfaces.primitives : [],
      ...boxes[1].checked && !session.draft.pose ? surfaces.highlights : [],
    ]);
  let shown: Preview | undefined;
  session.onChange = (): void => {
    if (shown !== session.preview) {
      surfaces.update(shown = session.preview);
      showSurfaces();
    }
    overlay.draw();
    overlay.drawBands();
    showReadout(session);
  };
  // The see-through shape is drawn in every frame, so its callback keeps the overlay in step with the camera.
  surfaces.ghost.frustumCulled = false;
  surfaces.ghost.onBeforeRender = (_renderer, _scene, camera): void => overlay.follow(camera);
  session.onChange();
  stage.draw();

  for (const box of boxes) box.onchange = showSurfaces;
  find("#reset").onclick = (): void => stage.resetView();
  find("#theme").onclick = switchTheme;
  listenToPointer(session, overlay);
  listenToControls(session);
  document.body.ariaBusy = "false";
}

runEditor().catch((error: Error): void => notify(`The editor could not start. ${sentence(error.message)}`, "fault"));
