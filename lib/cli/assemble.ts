import { dirname, resolve } from "node:path";
import { assemble as paste, type AssembleOptions, forPiece } from "../applications/generation/assemble.ts";
import { cutPiece, type Selection } from "../applications/generation/cut.ts";
import { labelElements } from "../applications/generation/label_elements.ts";
import { type Placement, PLACEMENT_NAMES } from "../applications/generation/place.ts";
import { FileError, OptionError } from "../base/errors.ts";
import { ANY, checked, listOf, optionsOf, PATH } from "../base/schema.ts";
import { counted } from "../base/words.ts";
import type { Diagram } from "../diagram/diagram.ts";
import { loadDiagram } from "../diagram/storage.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { printable, textOf } from "../io/encoding.ts";
import { labelOf, readBytes, trianglesInFile } from "../io/files.ts";
import { diagramFiles } from "../output/diagram_files.ts";
import { checkResults, writeResults } from "../output/results_folder.ts";
import { diagramScene } from "../view/diagram_scene.ts";
import { announceViewer, type Command } from "./command.ts";
import { readLabels } from "./label_file.ts";

/** Gives the path of a file that the recipe names. */
type Locate = (name: unknown, field: string) => string;

/** The fields that are passed on are checked where they are used. */
const passed = (names: readonly string[]): Record<string, typeof ANY> =>
  Object.fromEntries(names.map((name) => [name, ANY]));
const RECIPE = optionsOf({ pieces: listOf(ANY), joins: ANY });
const PIECE = optionsOf(passed(["diagram", "select", ...PLACEMENT_NAMES]));
const SELECT = optionsOf(passed(["labels", "mesh", "parts", "elements", "box", "invert", "trim"]));

async function readRecipe(path: string): Promise<{ pieces: unknown[] } & Pick<AssembleOptions, "joins">> {
  try {
    const { pieces, joins } = checked(RECIPE, JSON.parse(textOf(await readBytes(path), labelOf(path))), "the recipe");
    if (!pieces) throw new OptionError("the recipe needs a list of pieces");
    return { pieces, joins: joins as AssembleOptions["joins"] };
  } catch (cause) {
    if (!(cause instanceof SyntaxError)) throw cause;
    throw new FileError(`${labelOf(path)}: not JSON: ${printable(cause.message, 120)}`, { cause });
  }
}

async function selectionOf(select: unknown, diagram: Diagram, locate: Locate): Promise<Selection> {
  const { labels, mesh, ...selection } = checked(SELECT, select, "select");
  if (labels === undefined && mesh === undefined) return selection;
  const path = locate(labels, "labels");
  if (mesh === undefined) {
    const elements = diagram.primitives.map(({ element }) => elementName(element));
    return { ...selection, labels: await readLabels(path, "element", elements) };
  }
  const surface = await trianglesInFile(locate(mesh, "mesh"));
  const triangles = Array.from({ length: surface.triangles.length / 3 }, (_, t) => `${t}`);
  return { ...selection, labels: labelElements(surface, diagram, await readLabels(path, "triangle", triangles)) };
}

async function placementOf(entry: unknown, locate: Locate): Promise<Placement> {
  const { diagram: name, select, ...placement } = checked(PIECE, entry, "it");
  const diagram = await loadDiagram(locate(name, "diagram"));
  const piece = select === undefined ? diagram : cutPiece(diagram, await selectionOf(select, diagram, locate));
  return { ...placement, piece };
}

export const assemble: Command = {
  summary: "Make a new shape from pieces of diagrams, as a JSON recipe says.",
  operands: ["RECIPE.json"],
  flags: { out: { value: "DIR", help: "Folder for the results", required: true } },
  async run({ operands: [path], text }, { signal, onProgress, note }): Promise<void> {
    const out = text("out")!;
    const locate: Locate = (name, field) => resolve(dirname(path), checked(PATH, name, field));
    const { pieces, joins } = await readRecipe(path), placements: Placement[] = [];
    for (const [i, entry] of pieces.entries()) placements.push(await forPiece(i, () => placementOf(entry, locate)));
    await checkResults(out, "assemble");
    const result = await paste(placements, { joins, signal, onProgress });
    for (const line of result.warnings) note("warning", line);

    const scene = diagramScene(result, undefined, { reconstruction: result.mesh });
    await writeResults(out, "assemble", await diagramFiles(result, result.mesh, scene));
    const added = counted(result.sources.filter((source) => source < 0).length, "new edge");
    console.log(`${counted(result.primitives.length, "element")} from ${counted(pieces.length, "piece")} and ${added}`);
    announceViewer(out);
  },
};
