import { FileError } from "../base/errors.ts";
import { checkLimit } from "../base/limits.ts";
import type { Checkpoint } from "../base/progress.ts";
import { counted } from "../base/words.ts";
import { printable, viewOf } from "./encoding.ts";
import { MeshBuilder, type ParsedMesh } from "./mesh_builder.ts";
import { Scanner } from "./scanner.ts";

const HEADER = 84, RECORD = 50;

/** Whether the triangle count, read in the given byte order, accounts for the file's length exactly. */
function countFits(bytes: Uint8Array, littleEndian: boolean): boolean {
  return bytes.length >= HEADER && HEADER + RECORD * viewOf(bytes).getUint32(80, littleEndian) === bytes.length;
}

/** The header is free text and often starts with `solid`, so only the length tells. */
export const isBinaryStl = (bytes: Uint8Array): boolean => countFits(bytes, true) || countFits(bytes, false);

export function parseBinaryStl(bytes: Uint8Array, name: string): ParsedMesh {
  if (bytes.length < HEADER) throw new FileError(`${name}: truncated at byte ${bytes.length}, within the STL header`);
  const view = viewOf(bytes), littleEndian = countFits(bytes, true) || !countFits(bytes, false);
  const stated = view.getUint32(80, littleEndian), room = Math.floor((bytes.length - HEADER) / RECORD);
  if (stated > room) {
    const claim = counted(stated, "triangle");
    throw new FileError(`${name}: truncated at byte ${bytes.length}; the header says ${claim}, but there are ${room}`);
  }
  // Writers that stream leave the count at zero.
  const count = stated || room, warnings: string[] = [];
  checkLimit(name, count, "triangles");
  if (stated < room) warnings.push(`the header says ${counted(stated, "triangle")} of ${room} that fit; read ${count}`);
  const positions = new Float64Array(9 * count);
  for (let t = 0; t < count; t++) {
    for (let k = 0; k < 9; k++) {
      const at = HEADER + RECORD * t + 12 + 4 * k, x = positions[9 * t + k] = view.getFloat32(at, littleEndian);
      if (!Number.isFinite(x)) throw new FileError(`${name}, byte ${at}: the coordinate ${x} is not a finite number`);
    }
  }
  return { positions, triangles: new Uint32Array(3 * count).map((_, h) => h), warnings };
}

/** Reads every solid of the file. Normals are skipped: the order of the corners says the same, more reliably. */
export async function parseTextStl(text: string, name: string, checkpoint: Checkpoint): Promise<ParsedMesh> {
  const scanner = new Scanner(text, name), builder = new MeshBuilder(scanner), corners: number[] = [];
  let count = 0, inFacet = false;
  const closeLoop = (): void => {
    if (count === 1 || count === 2) scanner.fail(`the facet has only ${counted(count, "vertex", "vertices")}`);
    builder.addFace(corners, count);
    count = 0;
  };
  while (scanner.nextLine()) {
    // A name is free text and ends its line, unless the whole file is on one line.
    let inName = false;
    for (let word = scanner.word(); word; word = scanner.word()) {
      if (scanner.isDueToPause()) await checkpoint(scanner.fraction);
      if (inName && !(word === "facet" && scanner.word() === "normal")) continue;
      inName = word.startsWith("solid") || word.startsWith("endsolid");
      if (word === "vertex") {
        corners[count++] = builder.vertexCount;
        builder.addVertex(...scanner.point());
      } else if (word === "facet" || word === "endloop" || word === "endfacet" || word === "end") {
        closeLoop();
        inFacet = word === "facet" || word === "endloop";
        // Some writers split the closing keywords in two.
        if (word === "end") inName = scanner.word() === "solid";
      } else if (count > 0) scanner.fail(`expected vertex or endloop, found "${printable(word, 30)}"`);
    }
  }
  if (inFacet || count > 0) scanner.fail("truncated; the file ends within a facet");
  return builder.finish();
}
