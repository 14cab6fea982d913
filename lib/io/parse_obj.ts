import { FileError } from "../base/errors.ts";
import type { Checkpoint } from "../base/progress.ts";
import { noSuchVertex } from "../base/words.ts";
import { MeshBuilder, type ParsedMesh } from "./mesh_builder.ts";
import { Scanner } from "./scanner.ts";

/** Reads `v` and `f` statements. The others do not bear on the solid. */
export async function parseObj(text: string, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const scanner = new Scanner(text, name), builder = new MeshBuilder(scanner), corners: number[] = [];
  // A face may come before its vertices, so the greatest index is checked at the end.
  let greatest = 0, greatestAt = "";
  while (scanner.nextLine()) {
    if (scanner.isDueToPause()) await checkpoint(scanner.fraction);
    const keyword = scanner.word();
    if (keyword === "v") {
      builder.addVertex(...scanner.point());
    } else if (keyword === "f" || keyword === "fo") {
      let count = 0;
      while (scanner.hasWord()) {
        const index = scanner.integer("a vertex index");
        if (index === 0 || index < -builder.vertexCount) scanner.fail(noSuchVertex(index, builder.vertexCount, 1));
        if (index > builder.vertexCount && index > greatest) [greatest, greatestAt] = [index, scanner.where];
        corners[count++] = index < 0 ? builder.vertexCount + index : index - 1;
      }
      builder.addFace(corners, count);
    } else if (keyword === "surf") {
      scanner.fail("free-form surfaces are not read; export the shape as polygons");
    }
  }
  if (greatest > builder.vertexCount) {
    throw new FileError(`${greatestAt}: ${noSuchVertex(greatest, builder.vertexCount, 1)}`);
  }
  return builder.finish();
}
