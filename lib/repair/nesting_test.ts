import assert from "node:assert/strict";
import { joinMeshes, type Mesh } from "../geometry/mesh.ts";
import { readMesh } from "../io/read_mesh.ts";
import { encodeMesh, MESH_FORMATS } from "../io/write_mesh.ts";
import { toSolid } from "./solidify.ts";
import { assertFacts, cube, facesOf, insideOut, meshOf, pointsOf } from "./test_solids.ts";

/** Cubes of sides 7, 5, 3 and 1 within each other, wound outward at each + and inward at each -. */
const nested = (signs: string): Mesh[] =>
  [...signs].map((sign, i) => sign === "+" ? cube([i, i, i], 7 - 2 * i) : insideOut(cube([i, i, i], 7 - 2 * i)));
const withTurned = (mesh: Mesh, count: number) =>
  meshOf(pointsOf(mesh), facesOf(mesh).map((face, t) => t < count ? face.toReversed() : face));
const solid = (parts: Mesh[], repair = false) => toSolid(joinMeshes(parts), "shape", { repair });
const FULL = { components: 1, cavities: 0, volume: 343 }, HOLLOW = { components: 1, cavities: 1, volume: 343 - 125 };

Deno.test("winding decides what is solid, in any order, inside out as a whole, and with or without repair", async () => {
  const expected = {
    "++": FULL,
    "+-": HOLLOW,
    "+++": FULL,
    "++-": FULL,
    "+-+": { components: 2, cavities: 1, volume: 343 - 125 + 27 },
    "+--": { components: 2, cavities: 1, volume: 343 - 125 + 27 },
    "++--": { components: 1, cavities: 1, volume: 343 - 1 },
    "+--+": { components: 2, cavities: 2, volume: 343 - 125 + 27 - 1 },
  };
  for (const [signs, facts] of Object.entries(expected)) {
    for (const parts of [nested(signs), nested(signs).map(insideOut).reverse()]) {
      for (const repair of [false, true]) assertFacts(await solid(parts, repair), { ...facts, warnings: [] });
    }
  }
});

Deno.test("an inner part is dropped without touching the rest, and that is said", async () => {
  const parts = nested("++"), result = await solid(parts);
  assert.deepEqual([result.positions, result.triangles], [parts[0].positions, parts[0].triangles]);
  assert.deepEqual(result.repairs, ["dropped 1 shell within the solid"]);
  assert.deepEqual([...result.sourceVertices.subarray(8)], new Array(8).fill(-1));
});

Deno.test("each body is judged by its own outer wall, also beside parts that overlap", async () => {
  const inverted = [insideOut(cube([10, 0, 0], 3)), cube([11, 1, 1])];
  assertFacts(await solid([...nested("++"), ...inverted]), { components: 2, cavities: 1, volume: 343 + 26 });
  const united = await solid([...nested("++"), ...inverted, cube([-1, -1, -1], 1.5)]);
  assertFacts(united, { components: 2, cavities: 1, volume: 343 + 26 + 3.25 }, 1e-5);
});

Deno.test("a part that reaches into a cavity fills that much of it", async () => {
  assertFacts(await solid([...nested("+-"), cube([0.5, 2, 2])]), { ...HOLLOW, volume: HOLLOW.volume + 0.5 }, 1e-5);
});

Deno.test("a few turned faces change nothing, and a shell wound both ways is taken to be hollow", async () => {
  assertFacts(await solid(nested("++").map((shell) => withTurned(shell, 2))), { ...FULL, warnings: [] });
  assertFacts(await solid(nested("+-").map((shell) => withTurned(shell, 2))), { ...HOLLOW, warnings: [] });
  for (const count of [5, 6, 7]) {
    const [outer, inner] = nested("++");
    assertFacts(await solid([withTurned(outer, count), inner]), { ...FULL, warnings: [] });
    const warnings = ["took 1 inner shell of mixed winding to be hollow"];
    assertFacts(await solid([withTurned(outer, count), withTurned(inner, count)]), { ...HOLLOW, warnings });
  }
});

Deno.test("torn shells keep the meaning of their winding under repair", async () => {
  const torn = (mesh: Mesh, i: number) => meshOf(pointsOf(mesh), facesOf(mesh).toSpliced(4 * i, 2));
  assertFacts(await solid(nested("--").map(torn), true), FULL);
  assertFacts(await solid(nested("-+").map(torn), true), HOLLOW);
});

Deno.test("a saved hollow solid reads back in every format", async () => {
  const hollow = await solid(nested("-+-"));
  for (const format of MESH_FORMATS) {
    const again = await readMesh(await encodeMesh(hollow, format), `a.${format}`);
    assertFacts(again, { components: 2, cavities: 1, volume: 343 - 125 + 27 });
  }
});
