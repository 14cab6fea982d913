import { dirname, join, resolve } from "node:path";
import { assemble as paste, type AssembleOptions, forPiece } from "../applications/generation/assemble.ts";
import { cutPiece, type Selection } from "../applications/generation/cut.ts";
import { labelElements } from "../applications/generation/label_elements.ts";
import { type Placement, PLACEMENT_NAMES } from "../applications/generation/place.ts";
import { checkFields } from "../base/call_options.ts";
import { FileError, OptionError } from "../base/errors.ts";
import { counted } from "../base/words.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { printable } from "../io/encoding.ts";
import { labelOf, readBytes, writeFiles } from "../io/files.ts";
import { DIAGRAM_FILES, diagramFiles } from "../output/diagram_files.ts";
import { checkSpared, checkWritable } from "../output/writable.ts";
import { diagramScene } from "../view/diagram_scene.ts";
import { THREADS_FLAG } from "./build.ts";
import { announceViewer, type Command } from "./command.ts";
import { trianglesInFile } from "./decompose.ts";

/** Gives the path of a file that the recipe names. */
type Locate = (name: unknown, field: string) => Promise<string>;

const readText = async (path: string): Promise<string> => new TextDecoder().decode(await readBytes(path));

async function readRecipe(path: string): Promise<{ pieces: unknown[] } & Pick<AssembleOptions, "joins">> {
  try {
    const { pieces, joins } = checkFields("the recipe", JSON.parse(await readText(path)), ["pieces", "joins"]);
    if (!Array.isArray(pieces)) throw new OptionError("the recipe needs a list of pieces");
    return { pieces, joins: joins as AssembleOptions["joins"] };
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new FileError(`${labelOf(path)}: not JSON: ${printable(cause.message, 120)}`, { cause });
  }
}

/** The second column of a file headed `KEY,part`, whose first column must list `names` in any order. */
async function readLabels(path: string, key: string, names: readonly string[]): Promise<string[]> {
  const [header, ...rows] = (await readText(path)).trim().split("\n").map((line) => line.trim().split(/\s*,\s*/));
  if (`${header}` !== `${key},part`) throw new FileError(`${labelOf(path)}: the first line must be ${key},part`);
  const labels = new Map(rows.filter((row) => row.length === 2).map(([name, part]) => [name, part]));
  const missing = names.find((name) => !labels.has(name));
  if (missing !== undefined) throw new FileError(`${labelOf(path)}: ${key} ${missing} has no label`);
  if (rows.length > names.length) {
    throw new FileError(`${labelOf(path)}: there are ${rows.length} labels for ${counted(names.length, key)}`);
  }
  return names.map((name) => labels.get(name)!);
}

async function selectionOf(select: unknown, diagram: Diagram, locate: Locate): Promise<Selection> {
  const known = ["labels", "mesh", "parts", "elements", "box", "invert", "trim"];
  const { labels, mesh, ...selection } = checkFields("select", select, known);
  if (labels === undefined && mesh === undefined) return selection;
  const path = await locate(labels, "labels");
  if (mesh === undefined) {
    const elements = diagram.primitives.map(({ element }) => elementName(element));
    return { ...selection, labels: await readLabels(path, "element", elements) };
  }
  const surface = await trianglesInFile(await locate(mesh, "mesh"));
  const triangles = Array.from({ length: surface.triangles.length / 3 }, (_, t) => `${t}`);
  return { ...selection, labels: labelElements(surface, diagram, await readLabels(path, "triangle", triangles)) };
}

async function placementOf(entry: unknown, locate: Locate): Promise<Placement> {
  const { diagram: name, select, ...placement } = checkFields("it", entry, ["diagram", "select", ...PLACEMENT_NAMES]);
  const diagram = await loadDiagram(await locate(name, "diagram"));
  const piece = select === undefined ? diagram : cutPiece(diagram, await selectionOf(select, diagram, locate));
  return { ...placement, piece };
}

export const assemble: Command = {
  summary: "Make a new shape from pieces of diagrams, as a JSON recipe says.",
  operands: ["RECIPE.json"],
  flags: { out: { value: "DIR", help: "Folder for the results", required: true }, threads: THREADS_FLAG },
  async run({ operands: [path], text, number }, { signal, onProgress, note }): Promise<void> {
    const out = text("out")!, paths = DIAGRAM_FILES.map((name) => join(out, name));
    await checkSpared([path], paths);
    await checkWritable(paths);
    const locate: Locate = async (name, field): Promise<string> => {
      if (typeof name !== "string" || !name) throw new OptionError(`${field} must be the path of a file`);
      const input = resolve(dirname(path), name);
      await checkSpared([input], paths);
      return input;
    };
    const { pieces, joins } = await readRecipe(path), placements: Placement[] = [];
    for (const [i, entry] of pieces.entries()) placements.push(await forPiece(i, () => placementOf(entry, locate)));
    const result = await paste(placements, { joins, threads: number("threads"), signal, onProgress });
    for (const line of result.warnings) note("warning", line);

    const scene = diagramScene(result, undefined, { reconstruction: result.mesh });
    const files = await diagramFiles(result, result.mesh, scene);
    await writeFiles(new Map(DIAGRAM_FILES.map((name) => [join(out, name), files[name]])));
    const added = counted(result.sources.filter((source) => source < 0).length, "new edge");
    console.log(`${counted(result.primitives.length, "element")} from ${counted(pieces.length, "piece")} and ${added}`);
    announceViewer(out);
  },
};
