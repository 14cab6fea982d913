import { emit } from "./kernel.ts";
import { chooseLayer, layersOf } from "./layers.ts";
import { escapeMarkup } from "./markup.ts";
import { renderPicture } from "./picture.ts";
import type { Layer, Scene } from "./scene.ts";
import { viewerPage } from "./viewer_page.ts";

/**
 * Shows a scene in a notebook, as one output that holds the interactive view and a still. With `MSD_STILLS=1` it
 * holds the still alone. Outside a Jupyter kernel this prints one line about the scene.
 */
export async function displayScene(scene: Scene, layer?: Layer): Promise<void> {
  const first = chooseLayer(scene, layer);
  await emit(summary(scene), () => sceneOutput(scene, first, Deno.env.get("MSD_STILLS") === "1"));
}

/** The MIME bundle of a scene. */
export async function sceneOutput(scene: Scene, layer: Layer, stillOnly: boolean): Promise<Record<string, string>> {
  const still = { "image/png": renderPicture(scene, { layer }).toBase64() };
  if (stillOnly) return still;
  // The sandbox keeps the page away from the notebook and its server.
  const frame = `<iframe sandbox="allow-scripts" title="${escapeMarkup(scene.title)}" ` +
    `style="width:100%;height:520px;box-sizing:border-box;border:1px solid #8885" ` +
    `srcdoc="${escapeMarkup(await viewerPage(scene, layer))}"></iframe>`;
  return { "text/html": frame, ...still };
}

function summary(scene: Scene): string {
  const facts = Object.entries(scene.facts ?? {}).map(([name, value]) => `; ${name} ${value}`);
  return `${scene.title}: ${layersOf(scene).join(", ")}${facts.join("")}`.replace(/\p{Cc}/gu, " ");
}
