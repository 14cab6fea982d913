// Runs docs/read_msd.py, and opens a huge file: deno test -A lib/diagram/msd_format_e2e.ts
import assert from "node:assert/strict";
import { ROOT, succeed } from "../cli/test_runs.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { bearingOf, elementAt } from "../primitives/element.ts";
import { pointsOf } from "../repair/test_solids.ts";
import { decodeDiagram } from "./msd_file.ts";
import { loadDiagram } from "./storage.ts";

const AS_MODULE = "import json, sys, read_msd; print(json.dumps(read_msd.read_msd(sys.argv[1])))";
const python = (...words: string[]) => succeed(["python3", "-B", ...words], `${ROOT}/docs`);

for (const version of ["1", "2", "3", "3_compressed"]) {
  Deno.test(`the Python reader finds what the library does: version ${version}`, async () => {
    const file = `${ROOT}/lib/diagram/test_version${version}.msd`;
    const lines = (await python("read_msd.py", file)).trim().split("\n");
    const [theirSkeleton, theirs] = JSON.parse(await python("-c", AS_MODULE, file));
    const { skeleton, primitives } = await loadDiagram(file);
    for (const [key, values] of Object.entries(skeleton)) assert.deepEqual(theirSkeleton[key].flat(), [...values]);
    primitives.forEach(({ positions, triangles }, i) => {
      assert.deepEqual(theirs[i].triangles.flat(), [...triangles]);
      // Version 2 leaves the last bits of a sine to the platform.
      if (version !== "2") assert.deepEqual(theirs[i].positions.flat(), [...positions]);
    });
    const expected = primitives.flatMap((primitive) =>
      pointsOf(primitive).map((x) => {
        const { foot, direction, radius } = bearingOf(elementAt(skeleton, primitive.element), x);
        return { name: elementName(primitive.element), numbers: [...foot, ...direction, radius] };
      })
    );
    assert.equal(lines.length, expected.length);
    expected.forEach(({ name, numbers }, i) => {
      const [first, ...rest] = lines[i].split(" ");
      assert.ok(first === name && numbers.every((x, k) => Math.abs(x - +rest[k]) < 1e-12), lines[i]);
    });
  });
}

Deno.test("a small file that unpacks to 700 MB is refused as too large, without being held", async () => {
  const spaces = new Uint8Array(1e6).fill(32);
  const packed = ReadableStream.from(Array(700).fill(spaces)).pipeThrough(new CompressionStream("gzip"));
  const bytes = await new Response(packed).bytes(), before = Deno.memoryUsage().rss;
  await assert.rejects(decodeDiagram(bytes, "a.msd"), /^FileError: a\.msd: too large: .* 500 MiB$/);
  assert.ok(Deno.memoryUsage().rss - before < 350e6);
});
