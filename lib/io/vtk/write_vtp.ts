import type { Space } from "../../repair/solidify.ts";

type Cells = readonly (readonly number[])[];

/** VTK's polygonal data. A cell lists its points; a line may have any number. */
export interface PolyData {
  positions: ArrayLike<number>;
  verts?: Cells;
  lines?: Cells;
  polys?: Cells;
  /** A number for each point, by a name of plain letters. The first is the active scalar. */
  pointData?: Record<string, ArrayLike<number>>;
  /** Likewise for each cell: verts, then lines, then polys. */
  cellData?: Record<string, ArrayLike<number>>;
  space?: Space;
}

const dataArray = (type: string, attributes: string, values: ArrayLike<number>): string =>
  `<DataArray type="${type}" ${attributes} format="ascii">${Array.from(values).join(" ")}</DataArray>`;

function cellLines(tag: string, cells: Cells): string[] {
  let end = 0;
  const offsets = cells.map(({ length }) => end += length);
  return [
    `<${tag}>`,
    dataArray("Int32", 'Name="connectivity"', cells.flat()),
    dataArray("Int32", 'Name="offsets"', offsets),
    `</${tag}>`,
  ];
}

function dataLines(tag: string, data: Record<string, ArrayLike<number>>): string[] {
  const [first] = Object.keys(data);
  const arrays = Object.entries(data).map(([name, values]) => dataArray("Float64", `Name="${name}"`, values));
  return first ? [`<${tag} Scalars="${first}">`, ...arrays, `</${tag}>`] : [];
}

/** 3D Slicer looks for a string called SPACE, which VTK stores as its character codes and a zero. */
function spaceField(space: Space): string {
  const codes = new TextEncoder().encode(space + "\0");
  return `<FieldData>${dataArray("String", 'Name="SPACE" NumberOfTuples="1"', codes)}</FieldData>`;
}

/** A `.vtp` file as text, at full precision. */
export function encodeVtp(
  { positions, verts = [], lines = [], polys = [], pointData = {}, cellData = {}, space }: PolyData,
): string {
  const counts = { Points: positions.length / 3, Verts: verts.length, Lines: lines.length, Polys: polys.length };
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="PolyData" version="0.1" byte_order="LittleEndian">',
    "<PolyData>",
    ...space ? [spaceField(space)] : [],
    `<Piece ${Object.entries(counts).map(([kind, count]) => `NumberOf${kind}="${count}"`).join(" ")}>`,
    ...dataLines("PointData", pointData),
    ...dataLines("CellData", cellData),
    `<Points>${dataArray("Float64", 'NumberOfComponents="3"', positions)}</Points>`,
    ...cellLines("Verts", verts),
    ...cellLines("Lines", lines),
    ...cellLines("Polys", polys),
    "</Piece>",
    "</PolyData>",
    "</VTKFile>\n",
  ].join("\n");
}
