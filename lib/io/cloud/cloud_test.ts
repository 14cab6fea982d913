import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { dump } from "npyjs";
import { bytesOf } from "../../repair/test_solids.ts";
import { parseMesh } from "../parse_mesh.ts";

const POINTS = [1.5, -2, 3, 40, 0.25, 6, 7, 8, -9.5, 0, 1, 2];
const rows = (row: (x: number, y: number, z: number, i: number) => string) =>
  [0, 1, 2, 3].map((i) => row(POINTS[3 * i], POINTS[3 * i + 1], POINTS[3 * i + 2], i)).join("\n") + "\n";
const PLAIN = rows((x, y, z) => `${x} ${y} ${z}`), CSV = PLAIN.replaceAll(" ", ",");
const PCD = "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 4\nHEIGHT 1\nPOINTS 4\nDATA ";

Deno.test("a cloud reads alike however it was saved", async () => {
  const files = {
    "count.xyz": "4\n" + rows((x, y, z) => `  ${x}\t${y}  ${z} 0 0 1`),
    "cloudcompare.txt": "//X,Y,Z,R\r\n" + rows((x, y, z) => `${x},${y},${z},255\r`),
    "excel.csv": "\ufeffsep=;\nScan of 3 May\n\nX (mm);Y (mm);Z (mm)\n" +
      PLAIN.replaceAll(" ", ";").replaceAll(".", ",") + ";;\n",
    "pandas.csv": ",nx,z,y,x\n" + rows((x, y, z, i) => `${i},1,${z},${y},${x}`),
    "r.txt": '"x" "y" "z"\n' + rows((x, y, z, i) => `"${i + 1}" ${x} ${y} ${z}`),
    "numpy.txt": "# id x y z\n" + rows((x, y, z) => `5 ${x.toExponential()} ${y} ${z}`),
    "paraview.csv": '"Normals:0","Points:0","Points:1","Points:2"\n' + rows((x, y, z) => `0,${x},${y},${z}`),
    "numbered.csv": rows((x, y, z, i) => `${i + 1}, ${x}, ${y}, ${z}`),
    "named.csv": rows((x, y, z, i) => `P${i},${x},${y},${z}`),
    "a.off": "OFF\n4 0\n" + PLAIN,
    "a.obj": rows((x, y, z) => `v ${x} ${y} ${z}`),
    "text.pcd": PCD + "ascii\n" + PLAIN,
    "binary.pcd": Buffer.concat([bytesOf(PCD + "binary\n"), new Uint8Array(Float32Array.from(POINTS).buffer)]),
    "rows.npy": new Uint8Array(dump(Float32Array.from(POINTS), [1, 4, 3])),
    "columns.npy": new Uint8Array(dump(Float64Array.from(POINTS, (_, i) => POINTS[3 * (i % 4) + (i >> 2)]), [3, 4])),
  };
  for (const [name, content] of Object.entries(files)) {
    const { positions, triangles, warnings } = await parseMesh(
      typeof content === "string" ? bytesOf(content) : content,
      name,
    );
    assert.deepEqual([[...positions], triangles.length, warnings], [POINTS, 0, []], name);
  }
});

Deno.test("missing coordinates are counted, and what is wrong or ambiguous is refused", async () => {
  const { positions, warnings } = await parseMesh(bytesOf(CSV + "nan,nan,nan\n1,,2\n#VALUE!,1,2\n"), "a.csv");
  assert.deepEqual([[...positions], warnings], [POINTS, ["left out 3 points with a missing coordinate"]]);
  for (
    const [text, cause] of [
      ["1 2 inf\n" + PLAIN, /line 1: expected a coordinate/],
      [PLAIN + "1 2\n", /line 5: expected x, y and z/],
      [PLAIN + "1 2 three\n", /line 5: expected a coordinate, found "three"/],
      [PLAIN + "1,250 2 3\n", /line 5: "1,250" is ambiguous/],
      [PCD.replace("POINTS 4", "POINTS 4000000000") + "binary\n", /4,000,000,000 points, over the limit/],
      ["OFF\n20000000 0 0\n", /20,000,000 points, over the limit/],
    ] as const
  ) await assert.rejects(parseMesh(bytesOf(text), "a.xyz"), cause);
});

Deno.test("a known format that is not read is named, with a way to convert it", async () => {
  for (
    const [start, cause] of [
      ["ISO-10303-21;", /STEP.*FreeCAD/],
      ["Kaydara FBX Binary  \0", /FBX.*Blender/],
      ["LASF\0\0", /LAS.*CloudCompare/],
      ["\0".repeat(128) + "DICM", /DICOM.*dcm2niix/],
    ] as const
  ) await assert.rejects(parseMesh(bytesOf(start), "a"), cause);
});
