// Runs the Python reader of docs/msd-format.md: deno test -A lib/diagram/msd_format_e2e.ts
import assert from "node:assert/strict";
import { ROOT, succeed } from "../cli/test_runs.ts";
import { elementName } from "../geometry/medial_mesh.ts";
import { bearingOf, elementAt } from "../primitives/element.ts";
import { pointsOf } from "../repair/test_solids.ts";
import { loadDiagram } from "./storage.ts";

for (const version of [1, 2]) {
  Deno.test(`the documented Python reader finds the library's directions, radii and triangles: version ${version}`, async () => {
    const file = `${ROOT}/lib/diagram/test_version${version}.msd`;
    const [, reader] = Deno.readTextFileSync(`${ROOT}/docs/msd-format.md`).match(/```python\n([^]*?)```/)!;
    const lines = (await succeed(["python3", "-c", reader, file], ROOT)).trim().split("\n");
    const { skeleton, primitives } = await loadDiagram(file);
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
    const triangles = `${
      reader.split("if __name__")[0]
    }print(json.dumps([p["triangles"] for p in read_msd(sys.argv[1])[1]]))`;
    assert.deepEqual(
      JSON.parse(await succeed(["python3", "-c", triangles, file], ROOT)).flat(2),
      primitives.flatMap((p) => [...p.triangles]),
    );
  });
}
