import { createHash } from "node:crypto";
import { MESH_FORMATS } from "../io/write_mesh.ts";
import { collectModules } from "../view/page_modules.ts";
import { packDrawing } from "../view/payload.ts";
import style from "./browser/editor.css" with { type: "text" };
import template from "./browser/editor.html" with { type: "text" };
import type { Opening } from "./protocol.ts";

export interface Page {
  /** Everything that the page loads, by its address. It is all in memory: no address ever names a path. */
  files: Map<string, { type: string; text: string }>;
  /** Its content security policy, which lets it load from and talk to this server alone. */
  policy: string;
}

export async function editorPage(opening: Opening): Promise<Page> {
  const modules = Object.entries(await collectModules(new URL("./browser/main.ts", import.meta.url)));
  const map = JSON.stringify({ imports: Object.fromEntries(modules.map(([name]) => [name, `/modules/${name}`])) });
  const html = template
    .replace("<!-- import map -->", `<script type="importmap">${map}</script>`)
    .replace("<!-- formats -->", MESH_FORMATS.map((format) => `<option>${format}</option>`).join(""));
  const files = new Map([
    ["/", { type: "text/html", text: html }],
    ["/editor.css", { type: "text/css", text: style }],
    ["/opening", { type: "text/plain", text: packDrawing(opening) }],
  ]);
  for (const [name, text] of modules) files.set(`/modules/${name}`, { type: "text/javascript", text });
  const scripts = `'self' 'sha256-${createHash("sha256").update(map).digest("base64")}'`;
  return {
    files,
    policy: `default-src 'self'; script-src ${scripts}; img-src data:; base-uri 'none'; frame-ancestors 'none'`,
  };
}
