import assert from "node:assert/strict";
import { OptionError } from "../../base/errors.ts";
import { shells } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { segmentMeetsSurface } from "../../geometry/queries/crossings.ts";
import { box, mapped, subdivided } from "../../geometry/test_shapes.ts";
import { pointAt } from "../../geometry/vector.ts";
import { elementAt } from "../../primitives/element.ts";
import { assertPrimitive } from "../../refine/test_checks.ts";
import { compressDiagram } from "../compress.ts";
import { measure } from "../metrics.ts";
import { decodeDiagram, encodeDiagram } from "../msd_file.ts";
import { reconstruct } from "../reconstruct.ts";
import { roundSkeleton } from "./round_skeleton.ts";

// A block with a round end and a square one, on four vertices, an edge and a face.
const whole = await decodeDiagram(Deno.readFileSync(new URL("../test_version3.msd", import.meta.url)), "block");
const shape = await reconstruct(whole),
  small = await compressDiagram(whole, { bytes: 1200 });
const [edges, faces] = [new Uint32Array(), new Uint32Array()];

Deno.test("the bytes are nearly all used, for valid primitives far more exact than a larger level's", async () => {
  const { length } = encodeDiagram(small), low = compressDiagram(whole, { level: "medium" });
  assert.ok(length > 1140 && length <= 1200 && length < encodeDiagram(low).length, `${length}`);
  for (const primitive of small.primitives) assertPrimitive(elementAt(small.skeleton, primitive.element), primitive);
  const union = await reconstruct(small), { areaEps1, areaEps2, hausdorff } = measure(shape, union);
  const rival = measure(shape, await reconstruct(low)).areaEps1;
  assert.ok(Math.max(areaEps1, areaEps2) < rival / 2 && hausdorff < 2, `${areaEps1} ${areaEps2} ${rival} ${hausdorff}`);
  assert.deepEqual([shells(union).map(({ genus }) => genus), small.warnings], [[0], []]);
});

Deno.test("it comes back bit for bit, and what is changed afterwards is saved as it now is", async () => {
  const { skeleton, primitives } = small;
  assert.deepEqual(await decodeDiagram(encodeDiagram(small), "a"), { skeleton, primitives });
  const changed = structuredClone({ skeleton, primitives });
  changed.primitives[5].positions[0] += 1e-3;
  changed.skeleton.positions[1] += 0.05;
  const back = await decodeDiagram(encodeDiagram(changed), "a");
  assert.deepEqual(back.primitives.map((p) => p.positions), changed.primitives.map((p) => p.positions));
  assert.deepEqual(back.primitives.map((p) => "subdivided" in p), [false, true, true, true, false, false]);
});

Deno.test("a cube keeps its edges sharp, tiny or huge and far from the origin", async () => {
  for (const side of [1e-9, 1e9]) {
    const skeleton = { positions: Float64Array.of(1000 * side, 0, 0), radii: Float64Array.of(side / 2), edges, faces };
    const cube = mapped(subdivided(box(), 4), ([x, y, z]) => [(x + 1000) * side, y * side, z * side]);
    const { primitives } = await compressDiagram({ skeleton, primitives: [{ element: [0], ...cube }] }, { bytes: 400 });
    const { areaEps1 } = measure(cube, primitives[0]);
    assert.ok(primitives[0].subdivided && areaEps1 < 0.3, `${areaEps1}`);
  }
});

Deno.test("a diagram that fits already is left whole", async () => {
  assert.deepEqual(await compressDiagram(whole, { bytes: 1e5 }), { ...whole, warnings: [] });
});

Deno.test("too few bytes are refused with the number needed, and bad options are refused", async () => {
  const cases = [
    [{ bytes: 50 }, /^50 bytes are too few: this skeleton needs \d{3}$/],
    [{ bytes: 1.5 }, /whole number/],
    [{ bytes: 900, budget: 500 }, /bytes or a budget, not both/],
    [{ bytes: 900, seed: 1 }, /unknown option seed/],
  ] as const;
  for (const [options, message] of cases) {
    await assert.rejects(
      compressDiagram(whole, options),
      (error) => error instanceof OptionError && message.test(error.message),
    );
  }
});

Deno.test("the fewest bytes that it names are enough, and the poor result has a warning", async () => {
  const bytes = await compressDiagram(whole, { bytes: 1 }).catch(({ message }) => Number(message.match(/\d+$/)));
  const least = await compressDiagram(whole, { bytes: Number(bytes) });
  assert.ok(encodeDiagram(least).length <= Number(bytes));
  assert.match(least.warnings.join(), /moved by up to .*% of the size; give more bytes/);
});

Deno.test("it reports progress and can be cancelled", async () => {
  const stop = new AbortController(), fractions: number[] = [];
  const onProgress = ({ fraction }: { fraction: number }) => void (fractions.push(fraction) > 3 && stop.abort());
  await assert.rejects(compressDiagram(whole, { bytes: 900, signal: stop.signal, onProgress }), { name: "AbortError" });
  assert.deepEqual(fractions, fractions.toSorted((a, b) => a - b));
});

Deno.test("rounding keeps an edge inside that runs a hair under the surface", () => {
  const bvh = buildBvh(box()), positions = Float64Array.of(-0.3, 0.4999, 0.1, 0.3, 0.4999, 0.1);
  const rounded = roundSkeleton(
    { positions, radii: Float64Array.of(1e-4, 1e-4), edges: Uint32Array.of(0, 1), faces },
    bvh,
    1,
  );
  assert.notDeepEqual(rounded.positions, positions);
  assert.ok(
    rounded.positions[1] < 0.5 &&
      !segmentMeetsSurface(bvh, pointAt(rounded.positions, 0), pointAt(rounded.positions, 1)),
  );
});
