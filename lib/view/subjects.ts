/** Tells the kinds of thing that can be shown apart, by their fields. It loads nothing that draws. */
import type { ColumnTable } from "arquero";
import type { Diagram, Primitive } from "../diagram/diagram.ts";
import type { MedialMesh } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import type { VoronoiCells } from "../pipeline/sites.ts";

export type Geometry = Mesh | MedialMesh | VoronoiCells | Primitive | Diagram | { parts: readonly Mesh[] };

/** The lab's runs, as far as they are shown. */
export interface Summarised {
  rows: ColumnTable;
  summary(): ColumnTable;
}

/** Complexes with more vertices than this are drawn as a medial axis, not as balls and sticks. */
export const LARGEST_SKELETON = 300;

export function isGeometry(subject: unknown): subject is Geometry {
  const { positions, triangles, radii, cells, axis, primitives, parts } = Object(subject);
  const isList = (list: unknown): boolean => ArrayBuffer.isView(list) || Array.isArray(list);
  return (isList(positions) && (isList(triangles) || isList(radii))) || (isList(cells) && isGeometry(axis)) ||
    [primitives, parts].some((list) => Array.isArray(list) && list.length > 0 && list.every(isGeometry));
}

export const isArquero = (subject: unknown): subject is ColumnTable =>
  typeof Object(subject).columnNames === "function";

export const isRuns = (subject: unknown): subject is Summarised =>
  typeof Object(subject).summary === "function" && isArquero(Object(subject).rows);

/** A figure or the options of `Plot.plot`, with a mark that draws. Other data may have a field named `marks` too. */
export function isPlot(subject: unknown): boolean {
  const { marks } = Object(Object(subject).plot ?? subject);
  return Array.isArray(marks) && marks.flat(Infinity).some((mark) => typeof mark?.render === "function");
}
