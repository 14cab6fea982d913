/** What VTK's two formats share. */
import { FileError } from "../../base/errors.ts";
import { noSuchVertex } from "../../base/words.ts";
import { printable } from "../encoding.ts";
import type { MeshBuilder } from "../mesh_builder.ts";

export function notPolyData(name: string, kind: string): FileError {
  const advice = "in ParaView, apply Extract Surface or Contour and save it as .vtp";
  return new FileError(`${name}: this is VTK's ${printable(kind, 30)}, and only polygonal data is read; ${advice}`);
}

export function addPoints(builder: MeshBuilder, xyz: ArrayLike<number>): void {
  for (let i = 0; i < xyz.length; i += 3) builder.addVertex(xyz[i], xyz[i + 1], xyz[i + 2]);
}

/** Adds polygons or strips. `ends` has the end of each in `corners`, which count from vertex `base`. */
export function addCells(
  builder: MeshBuilder,
  { corners, ends, areStrips }: { corners: ArrayLike<number>; ends: ArrayLike<number>; areStrips: boolean },
  base: number,
  name: string,
): void {
  const count = builder.vertexCount - base;
  for (let c = 0, at = 0; c < ends.length; c++) {
    if (!(ends[c] >= at && ends[c] <= corners.length)) throw new FileError(`${name}, cell ${c}: its size is wrong`);
    const cell: number[] = [];
    for (; at < ends[c]; at++) {
      if (!(corners[at] >= 0 && corners[at] < count)) {
        throw new FileError(`${name}, cell ${c}: ${noSuchVertex(corners[at], count, 0)}`);
      }
      cell.push(base + corners[at]);
    }
    if (areStrips) builder.addStrip(cell);
    else builder.addFace(cell, cell.length);
  }
}
