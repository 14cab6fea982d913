import assert from "node:assert/strict";
import { decode } from "fast-png";
import { namesIn, ROOT } from "./test_runs.ts";

export const notebooksIn = (folder: string) =>
  namesIn(`${ROOT}/${folder}`).filter((name) => name.endsWith(".ipynb")).map((name) => name.replace(".ipynb", ""));

export function notebookOf(...sources: string[]) {
  const cells = sources.map((source) => ({
    cell_type: "code",
    execution_count: null,
    metadata: {},
    outputs: [],
    source,
  }));
  return JSON.stringify({ cells, metadata: {}, nbformat: 4, nbformat_minor: 4 });
}

/** Checks that a notebook ran, is fit to commit and lost no output. Returns the text of its outputs. */
export function checkedOutputs(path: string): string {
  const json = Deno.readTextFileSync(path), texts: string[] = [];
  assert.ok(json.length < 1e6, `${path} has ${json.length} bytes`);
  for (const unwanted of [`${ROOT}/`, "file://", "<iframe", "<progress"]) assert.ok(!json.includes(unwanted), unwanted);
  for (
    const { source, outputs, execution_count } of JSON.parse(json).cells.filter((cell) => cell.cell_type === "code")
  ) {
    const code = source.join(""), shown = outputs.flatMap(({ data }) => data ? [data] : []);
    assert.ok(execution_count > 0 && outputs.every((output) => output.output_type !== "error"), code);
    assert.equal(outputs.some((output) => output.text), code.includes("console."), code);
    assert.ok(shown.length >= (code.match(/^await (show|lab\.(table|plot|picture|finding))\(/gm)?.length ?? 0), code);
    for (const png of shown.flatMap((data) => data["image/png"] ?? [])) {
      const pixels = decode(Uint8Array.fromBase64(png)).data as Uint8Array;
      let inked = 0;
      for (let i = 0; i < pixels.length; i++) if (pixels[i] < 250) inked++;
      assert.ok(inked > 0.005 * pixels.length, code);
    }
    texts.push(...outputs.flatMap((output) => output.text ?? [...output.data["text/plain"] ?? [], "\n"]));
  }
  return texts.join("");
}
