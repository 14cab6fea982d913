import { Buffer } from "node:buffer";
import style from "./browser/viewer.css" with { type: "text" };
import { frameScene } from "./framing.ts";
import { chooseLayer, drawLayer, hasGhost, layersOf } from "./layers.ts";
import { escapeMarkup } from "./markup.ts";
import { drawingParts, partText } from "./payload.ts";
import type { Layer, Scene } from "./scene.ts";
import { viewerScripts } from "./viewer_scripts.ts";

/** The page may run its own code, and load nothing. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; img-src data:";

async function piecesOf(scene: Scene, layer?: Layer, scripts?: string): Promise<(string | Uint8Array)[]> {
  const first = chooseLayer(scene, layer), framing = frameScene(scene), ghost = hasGhost(scene, first);
  // Layers on one mesh share its positions.
  const placed = new Map<Float64Array, Float32Array>();
  const place = (positions: Float64Array): Float32Array => placed.getOrInsertComputed(positions, framing.place);
  const layers = layersOf(scene).map((name) => drawLayer(scene, name, { ...framing, place }));
  const { title, facts = {} } = scene;
  const [json, ...arrays] = drawingParts({ title, facts, view: framing.view, layers, first, ghost });
  const opening = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeMarkup(scene.title)}</title>
<style>${style}</style>
</head>
<body>
<aside>
  <h1></h1>
  <form id="layers" aria-label="Layers" autocomplete="off"></form>
  <table id="facts"></table>
  <footer hidden>
    <button id="reset">Reset view</button> <button id="theme">Light / dark</button>
    <button id="save" title="A PNG of this view at 600 dots an inch">Save picture</button>
    <select id="width" aria-label="Printed width"><option value="3.33">column</option><option value="7">page</option></select>
    <p>Drag to turn, then scroll to zoom. Right-drag to move.</p>
  </footer>
</aside>
<main>
  <canvas role="img" aria-label="3D view"></canvas>
  <div id="strip">
    <output id="picked"></output>
    <figure id="colour-bar" hidden></figure>
  </div>
  <p id="status" role="alert">Loading the 3D view, which needs JavaScript…</p>
</main>
<script type="text/plain" id="drawing">${json}`;
  const closing = `</script>\n${scripts ?? await viewerScripts()}\n</body>\n</html>\n`;
  return [opening, ...arrays.flatMap((line) => ["\n", line]), closing];
}

/** One self-contained, offline HTML page that shows the scene in 3D, starting at `layer`. */
export async function viewerPage(scene: Scene, layer?: Layer): Promise<string> {
  return (await piecesOf(scene, layer)).map(partText).join("");
}

/** The page as UTF-8. Made into one string first, a large page takes five times its size. `scripts` may be made ahead. */
export async function viewerFile(scene: Scene, scripts?: string): Promise<Uint8Array> {
  const pieces = await piecesOf(scene, undefined, scripts);
  const lengths = pieces.map((piece) =>
    typeof piece === "string" ? Buffer.byteLength(piece) : 4 * Math.ceil(piece.length / 3)
  );
  const bytes = Buffer.alloc(lengths.reduce((sum, length) => sum + length));
  pieces.reduce((at, piece) => at + bytes.write(partText(piece), at), 0);
  return bytes;
}
