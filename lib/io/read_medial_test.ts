import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FileError } from "../base/errors.ts";
import { assertRefused, bytesOf } from "../repair/test_solids.ts";
import { readMedialAxis } from "./read_medial.ts";

const read = (text: string) => readMedialAxis(bytesOf(text), "a.ma");
const text = "4 3 3\nv 0 0 0 1\nv 1 0 0 0.5\nv 0 1 0 0.5\nv 0 2 0 0\ne 2 3\ne 3 2\ne 1 1\nf 0 1 2\nf 2 1 0\nf 2 2 3\n";

Deno.test("sides of faces are added and repeats dropped, whatever the spelling", () => {
  const decorated = "\ufeff# made elsewhere\r\n" + text.toUpperCase().replaceAll("\n", " 7\r\n\r\n");
  for (const spelling of [text, decorated, text.replaceAll(".", ",")]) {
    assert.deepEqual(read(spelling), {
      positions: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 2, 0),
      radii: Float64Array.of(1, 0.5, 0.5, 0),
      edges: Uint32Array.of(2, 3, 0, 1, 1, 2, 0, 2),
      faces: Uint32Array.of(0, 1, 2),
    });
  }
});

Deno.test("MATFP's deleted spheres are left out, with their edges and faces", () => {
  const marked = "4 2 1\nv 9 9 9 -1 0 1\nv 0 0 0 1 1 0\nv 1 0 0 2 1\nv 2 0 0 3 0 1 5\ne 0 1 0\ne 3 2 0\nf 0 1 2\n";
  assert.deepEqual(read(marked), read("3 1 0\nv 0 0 0 1\nv 1 0 0 2\nv 2 0 0 3\ne 2 1\n"));
  assert.throws(() => read("1 0 0\nv 0 0 0 1 0 1"), /marked as deleted/);
});

Deno.test("damaged .ma files are refused with the line", async () => {
  await assertRefused(() => read(text.replace("e 2 3", "e 2 4")), /^a.ma, line 6: vertex index 4 .* from 0 to 3/);
  await assertRefused(() => read(text.replace("0 0.5", "0 -0.5")), /line 3: the radius -0.5 is negative/);
  await assertRefused(() => read(text.replace(" 0.5", "")), /line 3: expected a radius/);
  await assertRefused(() => read(text.replace("4 3 3", "4 3 4")), /ends after 3 of 4 faces/);
  await assertRefused(() => read(text.replace("4 3 3", "4 2 3")), /line 8: more than the header's 2 edges/);
  await assertRefused(() => read("2000000000 0 0"), /over the limit/);
  await assertRefused(() => read("0 0 0"), /no vertices/);
  await assertRefused(() => read("//Maya ASCII scene"), /line 1: expected the vertex count of a .ma file/);
});

Deno.test("fuzzed .ma files give a complex or a refusal", () => {
  const insertion = fc.string({ unit: fc.constantFrom(..."0123459-.e vf\n#\\\0é"), maxLength: 3 });
  fc.assert(
    fc.property(fc.nat(text.length), fc.nat(4), insertion, (at, cut, inserted) => {
      try {
        const { positions, radii, edges, faces } = read(text.slice(0, at) + inserted + text.slice(at + cut));
        assert.ok(positions.length === 3 * radii.length && [...positions, ...radii].every(Number.isFinite));
        assert.ok([...edges, ...faces].every((v) => v < radii.length));
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        assert.match(error.message, /^a\.ma, line \d+: .*$/);
      }
    }),
    { seed: 5, numRuns: 2000 },
  );
});
