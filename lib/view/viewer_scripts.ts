import { gzipSync } from "node:zlib";
import { collectModules, readScript } from "./page_modules.ts";

/** The script elements that hold the viewer's code, which is the same on every page. */
export async function viewerScripts(): Promise<string> {
  const modules = await collectModules(new URL("./browser/viewer.ts", import.meta.url));
  const packed = new Uint8Array(gzipSync(JSON.stringify(modules))).toBase64();
  const boot = await readScript(new URL("./browser/boot.ts", import.meta.url));
  return `<script type="text/plain" id="modules">${packed}</script>\n<script>${boot}</script>`;
}
