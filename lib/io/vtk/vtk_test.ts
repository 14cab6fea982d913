import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { deflateSync } from "node:zlib";
import { unzipSync } from "fflate";
import { parse } from "npyjs";
import { assertFacts, BLOCK, block, bytesOf, facesOf } from "../../repair/test_solids.ts";
import { skeletonNpz } from "../numpy.ts";
import { readMesh } from "../read_mesh.ts";
import { encodeMesh } from "../write_mesh.ts";
import { encodeSkeleton } from "../write_skeleton.ts";
import { encodeVtp } from "./write_vtp.ts";

const { positions, triangles } = block(), FACES = facesOf(block()), ENDS = FACES.map((_, t) => 3 * t + 3);
const join = (...parts: (string | Uint8Array)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const doubles = Buffer.from(positions.buffer),
  ints = (list: Iterable<number>) => Buffer.from(Int32Array.from(list).buffer);

Deno.test("legacy VTK is read as text and binary, with old cells and new", async () => {
  const head = (version: string, kind: string) =>
    `# vtk DataFile Version ${version}\n3D Slicer output. SPACE=LPS\n${kind}\nDATASET POLYDATA\nPOINTS 12 double\n`;
  const cells = FACES.flatMap((face) => [3, ...face]), points = Buffer.from(doubles).swap64();
  for (
    const file of [
      join(head("3.0", "ASCII"), positions.join("\n"), "\nTRIANGLE_STRIPS 20 80\n", cells.join(" ")),
      join(head("4.2", "BINARY"), points, "\nPOLYGONS 20 80\n", ints(cells).swap32(), "\nPOINT_DATA 12\n"),
      join(
        head("5.1", "ASCII"),
        positions.join(" "),
        `\nPOLYGONS 21 60\nOFFSETS vtktypeint64\n0 ${ENDS.join(" ")}\n`,
        `CONNECTIVITY vtktypeint64\n${triangles.join(" ")}`,
      ),
    ]
  ) {
    const mesh = await readMesh(file, "a.vtk");
    assertFacts(mesh, { ...BLOCK, repairs: [] });
    assert.equal(mesh.space, "LPS");
    await assert.rejects(readMesh(file.subarray(0, -30), "a.vtk"), /truncated|ends/);
  }
});

Deno.test("VTP is read with its arrays deflated and appended, raw or in base64", async () => {
  for (const encoding of ["raw", "base64"]) {
    const blocks = [doubles, ints(triangles), ints(ENDS)].map((data) => {
      const packed = deflateSync(data), parts = [ints([1, 32768, data.length, packed.length]), packed];
      return join(...parts.map((part) => encoding === "raw" ? part : part.toString("base64")));
    });
    const array = (k: number, type: string, name: string) =>
      `<DataArray type="${type}" Name="${name}" format="appended" offset="${join(...blocks.slice(0, k)).length}"/>`;
    const xml = `<VTKFile type="PolyData" compressor="vtkZLibDataCompressor"><PolyData><Piece NumberOfPoints="12">
      <Points>${array(0, "Float64", "Points")}</Points>
      <Polys>${array(1, "Int32", "connectivity")}${array(2, "Int32", "offsets")}</Polys>
      </Piece></PolyData><AppendedData encoding="${encoding}">\n _`;
    assertFacts(await readMesh(join(xml, ...blocks, "\n</AppendedData></VTKFile>"), "a.vtp"), {
      ...BLOCK,
      repairs: [],
    });
  }
  await assert.rejects(readMesh(bytesOf('<VTKFile type="ImageData"></VTKFile>'), "a.vti"), /ImageData.*ParaView/);
});

Deno.test("a frame survives writing and reading", async () => {
  const mesh = { positions, triangles, space: "RAS" as const };
  const files = await Promise.all((["obj", "ply", "stl"] as const).map((format) => encodeMesh(mesh, format)));
  for (const file of [...files, bytesOf(encodeVtp({ ...mesh, polys: FACES }))]) {
    const read = await readMesh(file, "a");
    assertFacts(read, BLOCK);
    assert.equal(read.space, "RAS");
  }
});

Deno.test("a skeleton's VTP and NPZ hold its elements and radii", () => {
  const skeleton = {
    positions: positions.slice(0, 15),
    radii: Float64Array.of(1, 2, 3, 4, 0.5),
    edges: Uint32Array.of(0, 1, 1, 2, 0, 2, 2, 3),
    faces: Uint32Array.of(0, 1, 2),
  };
  const { text } = encodeSkeleton(skeleton, "vtp");
  assert.deepEqual(text.match(/(?<="(radius|connectivity)" format="ascii">)[^<]*/g), [
    "1 2 3 4 0.5",
    "4",
    "2 3",
    "0 1 2",
  ]);
  const arrays = Object.entries(unzipSync(skeletonNpz(skeleton, [0, 6]))).map(([name, bytes]) => {
    const { shape, data } = parse(bytes.slice().buffer);
    return [name, shape, [...data as Float64Array]];
  });
  assert.deepEqual(arrays, [
    ["positions.npy", [5, 3], [...skeleton.positions]],
    ["radii.npy", [5], [...skeleton.radii]],
    ["edges.npy", [1, 2], [2, 3]],
    ["faces.npy", [1, 3], [0, 1, 2]],
    ["vertex_elements.npy", [2], [0, 6]],
  ]);
});
