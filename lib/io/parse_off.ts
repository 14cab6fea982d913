import { checkLimit } from "../base/limits.ts";
import type { Checkpoint } from "../base/progress.ts";
import { counted, noSuchVertex } from "../base/words.ts";
import { MeshBuilder, type ParsedMesh } from "./mesh_builder.ts";
import { Scanner } from "./scanner.ts";

/** The prefixes announce texture, colour and normal columns, a fourth coordinate, or a stated dimension. */
export const OFF_KEYWORD = /^(?:st)?c?n?c?(4?n?)off(?=\d|$)/;

/** Leaves the scanner before the counts, which may stand on the keyword's line or be glued to it. */
function skipKeyword(scanner: Scanner): void {
  if (!scanner.nextLine()) scanner.fail("the file holds only blank lines and comments");
  const start = scanner.at, keyword = OFF_KEYWORD.exec(scanner.word());
  scanner.at = start + (keyword?.[0].length ?? 0);
  if (keyword?.[1]) scanner.fail("OFF with other than three coordinates (4OFF, nOFF) is not read");
  if (!scanner.hasWord() && !scanner.nextLine()) scanner.fail("the file ends before the vertex and face counts");
  const counts = scanner.at;
  if (scanner.word() === "binary") scanner.fail("binary OFF is not read; save it as text");
  scanner.at = counts;
}

export async function parseOff(text: string, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const scanner = new Scanner(text, name), builder = new MeshBuilder(scanner), corners: number[] = [];
  skipKeyword(scanner);
  const vertexCount = scanner.count("the vertex count"), faceCount = scanner.count("the face count");
  checkLimit(scanner.where, vertexCount, faceCount > 0 ? "vertices" : "points");
  checkLimit(scanner.where, faceCount, "triangles");
  for (let v = 0; v < vertexCount; v++) {
    if (scanner.isDueToPause()) await checkpoint(scanner.fraction);
    if (!scanner.nextLine()) scanner.fail(`the file ends after ${v} of ${counted(vertexCount, "vertex", "vertices")}`);
    builder.addVertex(...scanner.point());
  }
  for (let f = 0; f < faceCount; f++) {
    if (scanner.isDueToPause()) await checkpoint(scanner.fraction);
    if (!scanner.nextLine()) scanner.fail(`the file ends after ${f} of ${counted(faceCount, "face")}`);
    const count = scanner.count("a face's corner count");
    for (let k = 0; k < count; k++) {
      const index = corners[k] = scanner.integer("a vertex index");
      if (index < 0 || index >= vertexCount) scanner.fail(noSuchVertex(index, vertexCount, 0));
    }
    builder.addFace(corners, count);
  }
  if (scanner.nextLine()) builder.warnings.push(`ignored line ${scanner.line} and on, past the header's counts`);
  return builder.finish();
}
