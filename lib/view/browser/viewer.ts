/// <reference lib="dom" />
/** The viewer page's entry: joins the drawing, the stage and the controls. */
import { Mesh, type Object3D, type ShaderMaterial } from "three";
import { type ColourBar, type Drawing, type DrawnLayer, isInner, type Part } from "../drawing.ts";
import { COLOURS, type Rgb } from "../palette.ts";
import { unpackDrawing } from "../payload.ts";
import type { Layer } from "../scene.ts";
import { paintOver, partGeometry, partMaterial } from "./materials.ts";
import { addCheckbox, find, showColourBar, showFacts, showPicked, switchTheme } from "./panel.ts";
import { savePicture } from "./save_picture.ts";
import { Stage } from "./stage.ts";
import { afterClick, isSeeThrough, SURFACES, type Toggle } from "./toggles.ts";

/** The ways to draw one part. They share their geometry. */
type Looks = Record<"solid" | "seeThrough" | "picked", Mesh>;

/** While something is picked these layers turn grey, since some of their own colours are as green as it is. */
const MUTED: readonly Layer[] = ["medialAxis", "cells", "primitives", "parts"];

/** These hide the inner layers, whose markers would poke through thin parts and read as colours of the map. */
const ENCLOSING: readonly Layer[] = ["envelope", "reconstruction", "error", "thickness"];

/** The opposite of its primitive's green. */
const PICKED_ELEMENT: Rgb = [214, 0, 150];

function looksOf(part: Part, layer: Layer): Looks {
  const geometry = partGeometry(part), lift = part.lift ?? 0;
  const solid = new Mesh(geometry, partMaterial(part.ramp, lift, 0));
  solid.name = part.element ?? "";
  solid.userData.lift = lift;
  // The input's ghost steps back, so that it does not speckle a surface that matches it.
  const ghost = layer === "input" ? partMaterial([COLOURS.ghost], -4e-3, 1) : partMaterial(part.ramp, lift, 2);
  // What is picked shows through everything: its primitive as a veil, and the element on top.
  const mark = layer === "skeleton" ? partMaterial([PICKED_ELEMENT], 0, 20) : partMaterial([COLOURS.picked], 0, 3);
  const picked = new Mesh(geometry, mark);
  picked.material.depthTest = false;
  picked.renderOrder = layer === "skeleton" ? 2 : 1;
  return { solid, seeThrough: new Mesh(geometry, ghost), picked };
}

function runViewer({ title, view, layers, first, ghost }: Drawing): void {
  const stage = new Stage(find("canvas"), view), built = new Map<Part, Looks>();
  const names = layers.map(({ name }) => name);
  let ticked = afterClick(new Set(ghost ? ["input"] : []), first);
  let picked: string | undefined;

  // Parts are built when first seen, so a large scene opens quickly.
  const meshes = ({ name }: DrawnLayer, parts: Part[], look: keyof Looks): Mesh[] =>
    parts.map((part) => {
      if (!built.has(part)) built.set(part, looksOf(part, name));
      return built.get(part)![look];
    });
  const shown = (): DrawnLayer[] => {
    const isShut = !ticked.has("seeThrough") && ENCLOSING.some((name) => ticked.has(name));
    return layers.filter(({ name }) => ticked.has(name) && !(isShut && isInner(name)));
  };
  // A surface's layer comes after the inner ones, and its legend is the one that is needed most.
  const colourBar = (): ColourBar | undefined => shown().findLast((layer) => layer.colourBar)?.colourBar;
  const targets = (): Mesh[] => {
    // The skeleton takes the clicks while it can be seen through the primitives.
    const hidden = ticked.has("skeleton") && ticked.has("seeThrough") ? "primitives" : undefined;
    return shown().filter(({ name }) => name !== hidden)
      .flatMap((layer) => meshes(layer, layer.parts.filter((part) => part.element), "solid"));
  };

  const toggles: Toggle[] = names.some((name) => SURFACES.includes(name)) ? [...names, "seeThrough"] : names;
  const boxes = toggles.map((toggle) =>
    addCheckbox(toggle, (): void => {
      ticked = afterClick(ticked, toggle);
      update();
    })
  );

  function update(): void {
    const pickable = targets().length > 0;
    if (!pickable) picked = undefined;
    for (const box of boxes) {
      box.checked = ticked.has(box.name as Toggle);
      box.disabled = box.name === "seeThrough" && !SURFACES.some((name) => ticked.has(name));
    }
    const isPicked = (part: Part): boolean => picked !== undefined && part.element === picked;
    for (const layer of shown().filter(({ name }) => MUTED.includes(name))) {
      for (const look of ["solid", "seeThrough"] as const) {
        meshes(layer, layer.parts, look).forEach(({ material }, i) => {
          const colour = isPicked(layer.parts[i]) ? COLOURS.picked : COLOURS.input;
          paintOver(material as ShaderMaterial, picked === undefined ? undefined : colour);
        });
      }
    }
    stage.show([
      ...shown().flatMap((layer) =>
        meshes(layer, layer.parts, isSeeThrough(layer.name, ticked) ? "seeThrough" : "solid")
      ),
      ...layers.flatMap((layer) => meshes(layer, layer.parts.filter(isPicked), "picked")),
    ]);
    showColourBar(colourBar());
    showPicked(picked, pickable);
  }

  stage.onPick(targets, (hit: Object3D | undefined): void => {
    picked = hit?.name;
    update();
  });
  find("#reset").onclick = (): void => stage.resetView();
  find("#save").onclick = (): Promise<void> =>
    savePicture(stage, title, Number(find<HTMLSelectElement>("#width").value), colourBar());
  find("#theme").onclick = switchTheme;
  find("footer").hidden = false;
  update();
  stage.draw();
}

const drawing = unpackDrawing(find("#drawing").textContent!);
showFacts(drawing.title, drawing.facts);
runViewer(drawing);
find("#status").textContent = "";
// A notebook says which theme it has.
addEventListener("message", ({ source, data }: MessageEvent): void => {
  if (source === parent && ["light", "dark"].includes(data)) document.documentElement.dataset.theme = data;
});
