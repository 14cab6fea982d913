import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import type { Progress } from "../base/progress.ts";
import { bounds, joinMeshes, type Mesh } from "../geometry/mesh.ts";
import {
  assertFacts,
  assertRefused,
  BLOCK,
  block,
  bytesOf,
  cube,
  facesOf,
  pointsOf,
  torus,
} from "../repair/test_solids.ts";
import { readMesh } from "./read_mesh.ts";
import { encodeMesh, MESH_FORMATS } from "./write_mesh.ts";

const xmlOf = (mesh: Mesh) =>
  `<mesh><vertices>${pointsOf(mesh).map(([x, y, z]) => `<vertex x="${x}" y="${y}" z="${z}"/>`).join("")}
  </vertices><triangles>${facesOf(mesh).map(([a, b, c]) => `<triangle v1="${a}" v2="${b}" v3="${c}"/>`).join("")}
  </triangles></mesh>`;
const MESH = xmlOf(block()), OBJECT = `<object id="1">${MESH}</object>`, ITEM = '<item objectid="1"/>';
const model = (objects = OBJECT, items = ITEM, attributes = "") =>
  `<?xml version="1.0"?><model ${attributes}><resources>${objects}</resources><build>${items}</build></model>`;
const group = (id: number, ...components: string[]) =>
  `<object id="${id}"><components>${components.map((text) => `<component ${text}/>`).join("")}</components></object>`;

function pack(root: string, others: Record<string, string> = {}) {
  const relationships = '<Relationships><Relationship Target="/3D/My%20Root.model" Type="x/3dmodel"/></Relationships>';
  const files = { "_rels/.rels": relationships, "3D/my root.model": root, ...others };
  return zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, bytesOf(text)])));
}
const read = (...parts: Parameters<typeof pack>) => readMesh(pack(...parts), "a.3mf");

Deno.test("a 3MF is read in millimetres", async () => {
  assertFacts(await read(model()), { ...BLOCK, repairs: [], warnings: [] });
  assertFacts(await read(model(OBJECT, ITEM, 'unit="inch"')), { volume: 3 * 25.4 ** 3 });
});

Deno.test("a 3MF's components are placed by their transforms and then by the build's, across parts", async () => {
  const objects = group(
    2,
    'objectid="1" p:path="/3D/b.model"',
    'objectid="1" p:path="/3D/b.model" transform="0 1 0 -1 0 0 0 0 1 7 0 0"',
  );
  const items = '<item objectid="2" transform="2 0 0 0 1 0 0 0 -1 0 0 10"/>';
  const needs = 'requiredextensions="p" xmlns:p="urn:3mf/production/2015"';
  const mesh = await read(model(objects, items, needs), { "3D/b.model": model(OBJECT, "") });
  assertFacts(mesh, { components: 2, volume: 12, repairs: [] });
  assert.deepEqual(bounds(mesh.positions), { min: [0, 0, 9], max: [14, 2, 10], size: 14 });
});

Deno.test("a 3MF's supports and unused objects are left out", async () => {
  const objects = `${OBJECT}<object id="2" type="support">${MESH}</object><object id="3">${MESH}</object>`;
  const mesh = await read(model(objects, `${ITEM}<item objectid="2"/>`));
  assertFacts(mesh, { ...BLOCK, repairs: [], warnings: ["left out 1 support"] });
});

const BODY = cube([0, 0, 0], 4), CORNER = cube([3, 3, 3], 2), INSERT = cube([1, 1, 1]);
const objectOf = (id: number, mesh: Mesh, attributes = "") =>
  `<object id="${id}" ${attributes}>${xmlOf(mesh)}</object>`;
const GROUP = group(9, 'objectid="1"', 'objectid="2"'), GROUP_ITEM = '<item objectid="9"/>';

Deno.test("a part within a part is solid, a modifier is left out, and the type of a group is ignored", async () => {
  const inserted = objectOf(1, BODY) + objectOf(2, INSERT) + GROUP.replace('id="9"', 'id="9" type="support"');
  assertFacts(await read(model(inserted, GROUP_ITEM)), { cavities: 0, volume: 64, warnings: [] });
  const modified = objectOf(1, BODY) + objectOf(2, CORNER, 'type="other"') + GROUP;
  assertFacts(await read(model(modified, GROUP_ITEM)), { volume: 64, warnings: ["left out 1 modifier volume"] });
  await assertRefused(() => read(model(modified, '<item objectid="2"/>')), /no part to print; left out 1 modifier/);
});

Deno.test("a slicer's modifiers are left out, and its negative volumes cut their own object alone", async () => {
  const prusa = (type: string) =>
    read(model(objectOf(1, joinMeshes([BODY, CORNER]))), {
      "Metadata/Slic3r_PE_model.config": `<config><object id="1"><volume firstid="0" lastid="11"/>
        <volume firstid="12" lastid="23"><metadata key="volume_type" value="${type}"/></volume></object></config>`,
    });
  const bambu = (type: string, items = GROUP_ITEM) =>
    read(model(objectOf(1, BODY) + objectOf(2, CORNER) + objectOf(3, cube([4.2, 4.2, 4.2], 0.5)) + GROUP, items), {
      "Metadata/model_settings.config": `<config><object id="9"><part id="1" subtype="normal_part"/>
        <part id="2" subtype="${type}"/></object></config>`,
    });
  const kinds = [["ModelPart", "normal_part", 71], ["ParameterModifier", "modifier_part", 64], [
    "SupportBlocker",
    "support_blocker",
    64,
  ], ["NegativeVolume", "negative_part", 63]] as const;
  for (const [inPrusa, inBambu, volume] of kinds) {
    assertFacts(await prusa(inPrusa), { components: 1, volume }, 1e-5);
    assertFacts(await bambu(inBambu), { components: 1, volume }, 1e-5);
  }
  assertFacts(await bambu("negative_part", `${GROUP_ITEM}<item objectid="3"/>`), { components: 2, volume: 63.125 });
});

Deno.test("a stand-in for slices is refused, and a full mesh with slices warns", async () => {
  const sliced = (more: string) =>
    read(model(objectOf(1, BODY, `s:slicestackid="5" ${more}`), ITEM, 'xmlns:s="urn:3mf/slice/2015"'));
  await assertRefused(() => sliced('s:meshresolution="lowres"'), /object 1: its mesh is a low-resolution stand-in/);
  assertFacts(await sliced(""), { volume: 64, warnings: ["read the mesh and not the slices of 1 object"] });
});

Deno.test("foreign elements and attributes are ignored, whatever prefix the core has", async () => {
  const foreign = '<x:item/><x:beam/><x:notes><item/></x:notes><notes xmlns="urn:y"><item/></notes>';
  const text = model(OBJECT, `<item objectid="1" x:path="a"/>${foreign}`, 'xmlns="urn:core" xmlns:x="urn:x"');
  assertFacts(await read(text), BLOCK);
  assertFacts(await read(model(OBJECT, ITEM, 'xmlns:c="urn:core"').replace(/<(\/?)(?=\w)/g, "<$1c:")), BLOCK);
  const beams = model(
    OBJECT.replace("</mesh>", "<b:lattice><b:beam/></b:lattice></mesh>"),
    ITEM,
    'xmlns:b="urn:3mf/b"',
  );
  await assertRefused(() => read(beams), /beam lattices are not read/);
});

Deno.test("a part's name may be relative, and escaped on either side", async () => {
  for (const path of ["Objects/würfel.model", "../3D/./Objects/w%C3%BCrfel.model", "3D/objects/W%c3%9crfel.model"]) {
    for (const entry of ["3D/Objects/würfel.model", "3D/Objects/w%C3%BCrfel.model"]) {
      assertFacts(await read(model("", `<item objectid="1" p:path="${path}"/>`), { [entry]: model() }), BLOCK);
    }
  }
});

Deno.test("a bad 3MF is refused with the cause", async () => {
  const doublings = Array.from({ length: 40 }, (_, i) => group(i + 2, `objectid="${i + 1}"`, `objectid="${i + 1}"`));
  const cases: [string, RegExp][] = [
    [model().slice(0, -30), /^a.3mf, 3D\/My%20Root.model, line 3: damaged XML/],
    [model().replace('x="2"', 'x="2,5"'), /line 1: expected a coordinate, found "2,5"/],
    [model().replace('v1="0"', 'v1="12"'), /line 2: vertex index 12 is out of range/],
    [model(OBJECT, ITEM, 'unit="cubit"'), /unknown unit "cubit"/],
    [model(OBJECT, ITEM, 'requiredextensions="b" xmlns:b="urn:3mf/beamlattice/2017"'), /beamlattice.* is not read/],
    [model(OBJECT, '<item objectid="1" transform="1 0 0"/>'), /12 numbers, not 3/],
    [model(OBJECT, '<item objectid="9"/>'), /object 9: it is used but not defined/],
    [model(OBJECT, ""), /no items/],
    [model(group(1, 'objectid="1"')), /a component of itself/],
    [model(group(1, 'objectid="1" p:path="/b.model"')), /b.model: the package has no such part/],
    [model(OBJECT + doublings.join(""), '<item objectid="41"/>'), /over the limit of [\d,]+ components/],
  ];
  for (const [text, cause] of cases) await assertRefused(() => read(text), cause);
  await assertRefused(() => readMesh(pack(model()).slice(0, 300), "a.3mf"), /damaged zip archive/);
  await assertRefused(() => readMesh(zipSync({ "a.obj": bytesOf("v") }), "a.zip"), /no 3MF model in it; unpack it/);
});

Deno.test("every format is read gzipped", async () => {
  for (const format of MESH_FORMATS) {
    assertFacts(await readMesh(gzipSync(await encodeMesh(block(), format)), `a.${format}.gz`), BLOCK);
  }
  const packed = gzipSync(await encodeMesh(block(), "obj"));
  await assertRefused(() => readMesh(packed.subarray(0, -20), "a.obj.gz"), /^a.obj.gz: damaged or cut short/);
  await assertRefused(() => readMesh(gzipSync(packed), "a.obj.gz"), /compressed archive/);
});

Deno.test("a small file that unpacks to very much is refused", async () => {
  await assertRefused(() => readMesh(gzipSync(new Uint8Array(7e7)), "a.obj.gz"), /over the limit of 200 times/);
  await assertRefused(() => read(" ".repeat(7e7)), /over the limit of 200 times/);
});

Deno.test("reading reports progress before repair does, and can be cancelled part of the way", async () => {
  const obj = await encodeMesh(torus(70), "obj"), stages = new Set<string>();
  await readMesh(pack(model()), "a.3mf", { onProgress: ({ stage }) => stages.add(stage) });
  assert.deepEqual([...stages], ["read", "repair"]);
  for (const bytes of [obj, gzipSync(obj), await encodeMesh(torus(8), "ply"), pack(model())]) {
    const controller = new AbortController(), reason = new Error("enough");
    const onProgress = ({ stage, fraction }: Progress) => {
      assert.ok(stage === "read" && fraction < 1);
      if (fraction > 0) controller.abort(reason);
    };
    await assert.rejects(readMesh(bytes, "a", { onProgress, signal: controller.signal }), reason);
  }
});
