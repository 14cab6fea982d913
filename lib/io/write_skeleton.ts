import { elementsOf, type MedialMesh, simplices } from "../geometry/medial_mesh.ts";
import { pointAt } from "../geometry/vector.ts";
import { swcRows } from "./swc/write_swc.ts";
import { encodeVtp } from "./vtk/write_vtp.ts";
import { type InSpace, spaceLines } from "./write_mesh.ts";

export const SKELETON_FORMATS = ["obj", "ma", "json", "swc", "ply", "vtp", "npz", "glb"] as const;
type TextFormat = Exclude<typeof SKELETON_FORMATS[number], "npz" | "glb">;

const textOf = (lines: string[]): string => lines.join("\n") + "\n";

function encodeObj(skeleton: InSpace<MedialMesh>): string {
  const { positions, radii } = skeleton, joins = elementsOf(skeleton).slice(radii.length);
  return textOf([
    ...spaceLines("#", skeleton.space),
    // Comments have their own lines, since some readers take whatever follows z for a colour.
    ...Array.from(radii, (radius, v) => `v ${pointAt(positions, v).join(" ")}\n# radius ${radius}`),
    ...joins.map((element) => `${element.length === 2 ? "l" : "f"} ${element.map((v) => v + 1).join(" ")}`),
  ]);
}

function encodeMa({ positions, radii, edges, faces }: MedialMesh): string {
  return textOf([
    `${radii.length} ${edges.length / 2} ${faces.length / 3}`,
    ...Array.from(radii, (radius, v) => `v ${pointAt(positions, v).join(" ")} ${radius}`),
    ...simplices(edges, 2).map((edge) => `e ${edge.join(" ")}`),
    ...simplices(faces, 3).map((face) => `f ${face.join(" ")}`),
  ]);
}

function encodePly({ positions, radii, edges, faces, space }: InSpace<MedialMesh>): string {
  return textOf([
    "ply",
    "format ascii 1.0",
    ...spaceLines("comment", space),
    `element vertex ${radii.length}`,
    ...["x", "y", "z", "radius"].map((name) => `property double ${name}`),
    `element face ${faces.length / 3}`,
    "property list uchar int vertex_indices",
    `element edge ${edges.length / 2}`,
    "property int vertex1",
    "property int vertex2",
    "end_header",
    ...Array.from(radii, (radius, v) => `${pointAt(positions, v).join(" ")} ${radius}`),
    ...simplices(faces, 3).map((face) => `3 ${face.join(" ")}`),
    ...simplices(edges, 2).map((edge) => edge.join(" ")),
  ]);
}

function encodeJson({ positions, radii, edges, faces }: MedialMesh): string {
  const vertices = Array.from(radii, (_, v) => pointAt(positions, v));
  return JSON.stringify({ vertices, radii: [...radii], edges: simplices(edges, 2), faces: simplices(faces, 3) }) + "\n";
}

/** A line for each edge that lies in no face, and a cell for each vertex that lies in nothing, so that it is drawn. */
function skeletonVtp(skeleton: InSpace<MedialMesh>): string {
  const { positions, radii, edges, faces, space } = skeleton, joined = new Set([...edges, ...faces]);
  const elements = elementsOf(skeleton), verts = elements.filter(([v]) => !joined.has(v));
  const lines = elements.filter(({ length }) => length === 2);
  return encodeVtp({ positions, verts, lines, polys: simplices(faces, 3), pointData: { radius: radii }, space });
}

const ENCODERS = { obj: encodeObj, ma: encodeMa, json: encodeJson, ply: encodePly, vtp: skeletonVtp };

/** A skeleton with its radii, at full precision. The warnings say what the format could not hold. */
export function encodeSkeleton(
  skeleton: InSpace<MedialMesh>,
  format: TextFormat,
): { text: string; warnings: string[] } {
  if (format !== "swc") return { text: ENCODERS[format](skeleton), warnings: [] };
  const { rows, warnings } = swcRows(skeleton);
  return { text: textOf(["# id type x y z radius parent", ...rows]), warnings };
}
