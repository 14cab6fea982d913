import assert from "node:assert/strict";
import { join } from "node:path";
import { ball } from "../geometry/test_shapes.ts";
import { addScaled, pointAt, type Vec3 } from "../geometry/vector.ts";
import { loadPoint2Skeleton } from "./read_point2skeleton.ts";

const CENTRES: Vec3[] = [[0, 0, 0], [0.5, 0, 0], [0, 0.5, 0], [0, 0.9, 1e-7]], RADII = [0.2, 0.1, 0.15, 0];
const vertexLines = (points: Vec3[]) => points.map((p) => `v ${p.join(" ")}\n`).join("");

/** As the program writes them: a sphere of four decimals, placed in float32, with all faces after all vertices. */
function sphereFile(centres: Vec3[]) {
  const template = ball(1).positions.map((x) => +x.toFixed(4));
  const place = (v: number, k: number) =>
    addScaled(centres[v], pointAt(template, k), RADII[v]).map(Math.fround) as Vec3;
  return vertexLines(centres.flatMap((_, v) => Array.from({ length: 26 }, (_, k) => place(v, k)))) + "f 1 2 30\n";
}

const FILES = {
  skel_face: vertexLines(CENTRES) + "f 1 2 3\n",
  skel_edge: vertexLines(CENTRES) + "l 3 4\n",
  sphere: sphereFile(CENTRES),
};

async function load(changes: Record<string, string | undefined> = {}) {
  const folder = await Deno.makeTempDir();
  try {
    for (const [kind, text] of Object.entries({ ...FILES, ...changes })) {
      if (text !== undefined) await Deno.writeTextFile(join(folder, `7_${kind}.obj`), text);
    }
    return await loadPoint2Skeleton(join(folder, "7"));
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
}

Deno.test("Point2Skeleton's files give centres, radii, bare edges and faces", async () => {
  const { positions, radii, edges, faces } = await load();
  assert.deepEqual([[...positions], [...edges], [...faces]], [CENTRES.flat(), [2, 3, 0, 1, 1, 2, 0, 2], [0, 1, 2]]);
  radii.forEach((radius, v) => assert(Math.abs(radius - RADII[v]) < 2e-5, `${radius}`));
  assert.equal((await load({ skel_face: vertexLines(CENTRES) })).faces.length, 0);
});

Deno.test("missing, damaged and mismatched files are refused by name", async () => {
  const cases: [Record<string, string | undefined>, RegExp][] = [
    [{ sphere: undefined }, /7_sphere.obj: cannot read: no such file/],
    [{ sphere: FILES.sphere + "v 0 0 0\n" }, /105 vertices cannot be equal spheres about the 4 centres/],
    [{ sphere: sphereFile(CENTRES.toReversed()) }, /sphere 1 does not lie about vertex 1/],
    [{ skel_edge: vertexLines(CENTRES.slice(1)) }, /7_skel_edge.obj: its vertices are not those of/],
    [{ skel_edge: FILES.skel_edge + "l 0 1\n" }, /line 6: vertex index 0 is out of range/],
    [{ skel_face: FILES.skel_face + "f 1 2 3 4\n" }, /line 6: expected 3 vertex indices/],
    [{ skel_face: "# nothing\n" }, /7_skel_face.obj: the file has no vertices/],
  ];
  for (const [changes, message] of cases) await assert.rejects(load(changes), { name: "FileError", message });
});
