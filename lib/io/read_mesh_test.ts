import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fc from "fast-check";
import { InputError, ShapeError } from "../base/errors.ts";
import {
  assertFacts,
  assertRefused,
  assertSolid,
  BLOCK,
  block,
  bytesOf,
  facesOf,
  meshOf,
  moved,
  prismPolygons,
} from "../repair/test_solids.ts";
import { parseMesh } from "./parse_mesh.ts";
import { readMesh } from "./read_mesh.ts";
import { gltfText, objText, offText, plyBinary, plyText, stlBinary, stlText } from "./test_files.ts";
import { encodeMesh } from "./write_mesh.ts";

const read = (content: string | Uint8Array, name: string) =>
  readMesh(typeof content === "string" ? bytesOf(content) : content, name);
const mesh = block(), obj = objText(mesh), off = offText(mesh), ply = plyText(mesh), stl = stlText(mesh);
const texts = { "a.obj": obj, "a.off": off, "a.ply": ply, "a.stl": stl };
// No fan from the first corner would be right.
const polygons = prismPolygons(6).map((ring) => [...ring.slice(1), ring[0]]);

const spellings: Record<string, (text: string) => string | Uint8Array> = {
  "as it is": (text) => text,
  "a byte-order mark": (text) => "\ufeff" + text,
  "CRLF": (text) => text.replaceAll("\n", "\r\n"),
  "CR": (text) => text.replaceAll("\n", "\r"),
  "no last line end": (text) => text.trimEnd(),
  "upper case": (text) => text.toUpperCase(),
  "tabs and blank lines": (text) => "\n" + text.replaceAll(" ", " \t").replaceAll("\n", " \n\n  "),
  "no-break spaces": (text) => text.replaceAll(" ", "\xa0"),
  "comments": (text) => "# in C:\\models\\\n" + text.replaceAll("\n", " # v 9 9 9\n"),
  "a comment in a code page": (text) => Buffer.from("# W\xfcrfel\n" + text, "latin1"),
  "padding": (text) => text + "\x1a\0\0\0",
  "UTF-16": (text) => Buffer.from("\ufeff# 零件\n" + text, "utf16le"),
  "UTF-16 big-endian": (text) => Buffer.from("\ufeff" + text, "utf16le").swap16(),
};
for (const [spelling, respell] of Object.entries(spellings)) {
  Deno.test(`every text format reads with ${spelling}`, async () => {
    for (const [name, text] of Object.entries(texts)) {
      assertFacts(await read(respell(text), name), { ...BLOCK, warnings: [] });
    }
  });
}

const forms: [string, string | Uint8Array][] = [
  ["concave.obj", objText(mesh, polygons)],
  ["concave.off", offText(mesh, polygons)],
  ["concave.ply", plyText(mesh, polygons).replace("vertex_indices", "vertex_index")],
  ["continued.OBJ", obj.replace(/^f (\d+) /gm, "f $1 \\\n").replace(/^v (\d) /gm, "v $1\\ \r\n")],
  ["slashes.obj", "mtllib a.mtl\nvt 0 0\nvn 0 0 1\n" + obj.replace(/^f (\d+) (\d+) (\d+)/gm, "f $1/1 $2//1 $3/1/1")],
  ["relative.obj", obj.replace(/^f.*/gm, (line) => line.replace(/\d+/g, (i) => `${+i - 13}`))],
  ["faces-first.obj", obj.slice(obj.indexOf("f")) + obj.slice(0, obj.indexOf("f"))],
  ["colours.obj", obj.replace(/^v.*/gm, "$& 0.5 0.5 0.5")],
  ["commas.obj", obj.replace(/^v.*/gm, (line) => line.replace(/\d/g, "$&,000"))],
  ["exponents.obj", obj.replace(/^v (\d) (\d) (\d)/gm, "v +.$1E+01 $2.0D0 $3000e-3")],
  ["far.obj", objText(moved(mesh, (p) => p.map((x) => x + 1e9 + 0.125)))],
  ["colours.off", off.replace("OFF", "COFF").replace(/^\d+ \d+ \d+.*/gm, "$& 255 0 0")],
  ["glued.off", off.replace("OFF\n", "OFF")],
  ["one-line-header.off", off.replace("OFF\n12 20 0", "OFF 12 20")],
  ["no-keyword.off", off.replace("OFF\n", "")],
  [
    "extras.ply",
    ply.replace("element vertex", "element note 1\nproperty list uchar float n\nelement vertex").replace(
      "end_header\n",
      "$&2 nan 7\n",
    ),
  ],
  ["little.ply", plyBinary(mesh, true)],
  ["big.ply", plyBinary(mesh, false)],
  ["crlf.ply", plyBinary(mesh, true, "\r\n")],
  ["cr.ply", plyBinary(mesh, true, "\r")],
  ["strips.ply", plyText(mesh, [facesOf(mesh).flatMap((face) => [...face, -1])]).replace("face", "tristrips")],
  ["name.stl", stlText(mesh, "零件 vertex facet 3")],
  ["one-line.stl", stl.replaceAll("\n", " ")],
  ["two-solids.stl", stl.replace("endfacet\n", "$&endsolid\nsolid more\n").replaceAll("endloop", "end loop")],
  ["solid.stl", stlBinary(mesh, "solid part\n")],
  ["big-endian.stl", stlBinary(mesh, "", false)],
  ["trailing.stl", Uint8Array.from([...stlBinary(mesh, "solid"), 13, 10])],
  ["uncounted.stl", stlBinary(mesh, "").fill(0, 80, 84)],
  ...Object.values(texts).map((text, i): [string, string] => [`misnamed-${i}.txt`, text]),
];
for (const [name, content] of forms) {
  Deno.test(`${name} is the block`, async () => assertFacts(await read(content, name), BLOCK));
}

Deno.test("numbers are read to the last bit", async () => {
  const number = fc.double({ min: -1e20, max: 1e20, noNaN: true });
  const spelling = fc.tuple(number, fc.integer({ min: 0, max: 20 }))
    .chain(([x, digits]) =>
      fc.constantFrom(
        `${x}`,
        x.toFixed(digits),
        x.toExponential(digits),
        x.toExponential(digits).replace(/e(.)(\d)$/, "e$10$2"),
      )
    );
  await fc.assert(
    fc.asyncProperty(
      spelling,
      async (word) => assert.equal((await parseMesh(bytesOf(`v ${word} 0 0`), "a.obj")).positions[0], Number(word)),
    ),
    { seed: 1, numRuns: 3000 },
  );
});

Deno.test("polygons keep their collinear corners", async () => {
  const polygon = [[0, 0], [1, 0], [2, 0], [3, 0], [3, 1], [2, 1], [1, 1], [1, 2], [1, 3], [0, 3], [0, 2], [0, 1]];
  for (let start = 0; start < 12; start++) {
    const points = [0, 1].flatMap((z) => polygon.map((_, i) => [...polygon[(i + start) % 12], z]));
    const solid = await read(objText(meshOf(points, []), prismPolygons(12)), "a.obj");
    assertFacts(solid, { vertices: 24, triangles: 44, volume: 5, area: 22, warnings: [] });
  }
});

Deno.test("a concave quad is cut along its inner diagonal", async () => {
  const points = [0, 1].flatMap((z) => [[0, 0, z], [2, 1, z], [4, 0, z], [2, 3, z]]);
  assertFacts(await read(objText(meshOf(points, []), prismPolygons(4)), "a.obj"), {
    volume: 4,
    area: 8 + 2 * Math.sqrt(5) + 2 * Math.sqrt(13),
  });
});

Deno.test("data past a header's counts gives a warning", async () => {
  assert.match((await read(off + "3 0 1 2\n", "a.off")).warnings[0], /ignored line 35/);
  assert.match((await read(ply + "3 0 1 2\n", "a.ply")).warnings[0], /ignored data/);
});

const refusals: [string, string | Uint8Array, RegExp][] = [
  ["a.obj", "", /^a.obj: the file is empty/],
  ["a.obj", "version https://git-lfs.github.com/spec/v1\n", /^a.obj: .*Git LFS pointer/],
  ["a.obj", "<!DOCTYPE html><html>", /web page/],
  ["a.stl", "PK\x03\x04", /archive/],
  ["a.fbx", "Kaydara", /not a mesh \(OBJ, OFF/],
  ["a.obj", obj + "f 1 2 99\n", /^a.obj, line 33: vertex index 99 .* from 1 to 12/],
  ["a.obj", obj + "f 1 2 0\n", /line 33: vertex index 0/],
  ["a.obj", obj + "f 1 2 -13\n", /line 33: vertex index -13/],
  ["a.obj", obj + "f 1 2 2.5\n", /line 33: .* not a whole number/],
  ["a.obj", obj + "f" + " 1".repeat(10_001), /line 33: 10,001 corners in one polygon, over the limit/],
  ["a.obj", "\r\nv nan 0 0\n", /line 2: .*"nan"/],
  ["a.obj", "v 1e999 0 0\n", /line 1: .*"1e999"/],
  ["a.obj", "v 0x10 0 0\n", /line 1: .*"0x10"/],
  ["a.obj", "v 1 2\nv 1 2 3", /line 1: expected a coordinate, but the line ends/],
  ["a.obj", "v 0.5 1,250 0\n", /line 1: "1,250" is ambiguous/],
  ["a.off", "OFF\n", /ends before the vertex and face counts/],
  ["a.off", off.replace("20 0", "2000000000 0"), /line 2: 2,000,000,000 triangles, over the limit of 10,000,000/],
  ["a.off", off.replace("20 0", "21 0"), /line 34: the file ends after 20 of 21 faces/],
  ["a.off", "4" + off, /4OFF/],
  ["a.ply", ply.replace("vertex 12", "vertex 40000000"), /line 3: 40,000,000 vertices, over the limit/],
  ["a.ply", ply.replace("float z", "float w"), /no property z/],
  ["a.ply", ply.replace("float z", "real z"), /line 6: unknown property type "real"/],
  ["a.ply", plyBinary(mesh, true).slice(0, -20), /byte \d+ \(face 18\): truncated/],
  ["a.stl", stlBinary(mesh, "solid").slice(0, 600), /truncated at byte 600; the header says 20 triangles/],
  ["a.stl", stlBinary(moved(mesh, ([x, y]) => [x, y, NaN]), ""), /byte 104: the coordinate NaN/],
  ["a.stl", stl.slice(0, stl.indexOf("endloop")), /line 6: truncated/],
];
Deno.test("damaged files are refused with the cause and the place", async () => {
  for (const [name, content, message] of refusals) await assertRefused(() => read(content, name), message);
  await assertRefused(() => read(objText(mesh, []), "a.obj"), /^a.obj: .*12 vertices and no faces/, ShapeError);
});

Deno.test("fuzzed files give a solid or a one-line refusal", async () => {
  const samples: [string, Uint8Array][] = [
    ...forms.map(([name, content]): [string, Uint8Array] => [name, Uint8Array.from(Buffer.from(content))]),
    ["a.gltf", bytesOf(gltfText(mesh))],
    ["a.glb", await encodeMesh(mesh, "glb")],
  ];
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(..."0123456789", "-", "\n", " ", "\\\n", "#", "e308", "e-320", "4294967295", "999999").map(bytesOf),
  );
  const edit = fc.tuple(fc.noBias(fc.nat(1 << 20)), fc.constantFrom(0, 1, 1, 1, 4, 30, 1e4), insertion);
  let solids = 0, refused = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...samples),
      fc.array(edit, { minLength: 1, maxLength: 3 }),
      async ([name, sample], edits) => {
        const bytes = [...sample];
        for (const [at, cut, inserted] of edits) bytes.splice(at % (bytes.length + 1), cut, ...inserted);
        try {
          assertSolid(await readMesh(Uint8Array.from(bytes), name));
          solids++;
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
          assert.ok(error.message.startsWith(name) && !/[\r\n]/.test(error.message), error.message);
          refused++;
        }
      },
    ),
    { seed: 2, numRuns: 3000 },
  );
  assert.ok(solids > 100 && refused > 100);
});
