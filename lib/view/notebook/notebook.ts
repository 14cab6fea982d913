/** Scenes as notebook outputs. */
import { chooseLayer, layersOf } from "../layers.ts";
import { escapeMarkup } from "../markup.ts";
import { type Panel, renderPicture, renderSheet } from "../picture.ts";
import type { Scene } from "../scene.ts";
import { viewerPage } from "../viewer_page.ts";
import { type Bundle, emit, stillsOnly } from "./kernel.ts";

/**
 * Shows scenes side by side, as one output that holds the interactive views and a still. With `MSD_STILLS=1` it
 * holds the still alone. Outside a Jupyter kernel this prints one line about each scene.
 */
export async function displayScenes(panels: readonly Panel[]): Promise<void> {
  for (const { scene, layer } of panels) chooseLayer(scene, layer);
  await emit(panels.map(({ scene }) => summary(scene)).join("\n"), () => scenesOutput(panels, stillsOnly()));
}

/** The MIME bundle of some scenes. */
export async function scenesOutput(panels: readonly Panel[], stillOnly: boolean): Promise<Bundle> {
  const [{ scene, layer }] = panels, png = panels.length > 1 ? renderSheet(panels) : renderPicture(scene, { layer });
  const still = { "image/png": png.toBase64() };
  if (stillOnly) return still;
  const frames = await Promise.all(panels.map((panel) => viewerFrame(panel, panels.length > 1 ? undefined : png)));
  return { "text/html": sideBySide(frames), ...still };
}

/** Not every browser hands a page's colour scheme on to its frames. JupyterLab sets it in the style of its body. */
const TELL_THEME = `const tell = () => this.isConnected
  ? this.contentWindow.postMessage(getComputedStyle(this).colorScheme, "*")
  : watcher.disconnect();
const watcher = new MutationObserver(tell);
watcher.observe(document.body, { attributeFilter: ["style"] });
tell();`;

/**
 * The sandbox keeps the page away from the notebook and its server. The frame covers a still, which is what remains
 * where a sanitiser takes frames out.
 */
export async function viewerFrame(
  { scene, layer }: Panel,
  still: Uint8Array = renderPicture(scene, { layer }),
): Promise<string> {
  const title = escapeMarkup(scene.title);
  return `<div style="position:relative;height:560px">` +
    `<img alt="${title}" style="max-width:100%;max-height:560px" src="data:image/png;base64,${still.toBase64()}">` +
    `<iframe sandbox="allow-scripts allow-downloads" title="${title}" onload="${escapeMarkup(TELL_THEME)}" ` +
    `style="position:absolute;inset:0;width:100%;height:100%;box-sizing:border-box;border:1px solid #8885;background:Canvas" ` +
    `srcdoc="${escapeMarkup(await viewerPage(scene, layer))}"></iframe></div>`;
}

export function sideBySide(items: readonly string[]): string {
  if (items.length === 1) return items[0];
  const cells = items.map((html) => `<div style="flex:1 1 280px;min-width:0">${html}</div>`);
  return `<div style="display:flex;flex-wrap:wrap;gap:6px;width:100%">${cells.join("")}</div>`;
}

function summary(scene: Scene): string {
  const facts = Object.entries(scene.facts ?? {}).map(([name, value]) => `; ${name} ${value}`);
  return `${scene.title}: ${layersOf(scene).join(", ")}${facts.join("")}`.replace(/\p{Cc}/gu, " ");
}
