import { once } from "node:events";
import { resolve } from "node:path";
import { threadsOf } from "../base/call_options.ts";
import { OptionError } from "../base/errors.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { Editor } from "../editor/editor.ts";
import { checkPort, serveEditor, type Server } from "../editor/server.ts";
import { rethrowAbout } from "../io/files.ts";
import type { Command, Session } from "./command.ts";
import { INPUT_FLAGS, loadInput } from "./input.ts";

/** Browsers store work by port, so the same one each time brings it back. */
const USUAL_PORT = 7316;

async function serve(editor: Editor, port: number | undefined, { note }: Session): Promise<Server> {
  const onFault = (error: unknown): void => console.error(error);
  try {
    return await serveEditor(editor, port ?? USUAL_PORT, onFault);
  } catch (error) {
    if (port !== undefined || !(error instanceof OptionError)) throw error;
    note("warning", `port ${USUAL_PORT} is taken, so work that the browser kept for it will not show`);
    return await serveEditor(editor, 0, onFault);
  }
}

export const edit: Command = {
  summary: "Draw a mesh's skeleton in the browser, and watch its primitives fill the shape.",
  operands: ["MESH"],
  flags: {
    diagram: { value: "FILE.msd", help: "Start from this saved diagram of the mesh" },
    out: { value: "DIR", help: "Save into this folder, never replacing a file (default: the browser downloads)" },
    port: { value: "N", help: `Port on 127.0.0.1 (default ${USUAL_PORT}; 0 is any free one)` },
    ...INPUT_FLAGS,
  },
  async run(invocation, session): Promise<void> {
    const { operands: [path], text, number } = invocation;
    const { signal, onProgress } = session, port = number("port"), saved = text("diagram"), out = text("out");
    checkPort(port ?? 0);
    const diagram = saved === undefined ? undefined : await loadDiagram(saved);
    const mesh = await loadInput(path, invocation, session);
    // With one thread the work would share the server's, and hold up a cancel.
    const options = { diagram, folder: out && resolve(out), threads: Math.max(2, threadsOf({})), signal, onProgress };
    const editor = await Editor.open(mesh, path, options).catch(rethrowAbout(saved ?? path));
    await using server = await serve(editor, port, session);
    console.log(`Open ${server.address} to edit. Ctrl-C stops.`);
    if (!signal.aborted) await once(signal, "abort");
  },
};
