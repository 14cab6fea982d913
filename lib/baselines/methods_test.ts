import assert from "node:assert/strict";
import { OptionError, ShapeError } from "../base/errors.ts";
import { measure } from "../diagram/metrics.ts";
import { homology } from "../geometry/homology.ts";
import { box, capsule, mapped, plate, torus } from "../geometry/test_shapes.ts";
import { pointAt } from "../geometry/vector.ts";
import { METHODS } from "./methods.ts";
import { qmatMethod } from "./qmat/qmat.ts";

Deno.test("mat finds a plate's middle plane, with the paper's number of parameters", async () => {
  const { skeleton, counts, reconstruction, gridError } = await METHODS.mat.run(plate());
  assert(Math.abs(counts.c! / 130_000 - 1) <= 0.15 && counts.c === 4 * counts.v!);
  skeleton!.radii.forEach((radius, v) => {
    const [x, y, z] = pointAt(skeleton!.positions, v);
    if (Math.abs(x) < 0.4 && Math.abs(y) < 0.3) assert(Math.abs(z) < 0.01 && radius > 0.029 && radius < 0.04);
  });
  const { areaEps1 } = measure(plate(), reconstruction!);
  assert(areaEps1 < 0.3 && gridError! < areaEps1);
});

Deno.test("qmat reduces a tiny, far capsule to the two ends of its axis", async () => {
  const shape = mapped(capsule(), ([x, y, z]) => [7 + 1e-6 * x, 1e-6 * y, 1e-6 * z - 3]);
  const { skeleton, counts } = await qmatMethod({ vertices: 2 }).run(shape);
  assert.deepEqual(counts, { v: 2, e: 1, f: 0, d: 3, c: 8 });
  for (const v of [0, 1]) {
    const [x, y, z] = pointAt(skeleton!.positions, v);
    assert(Math.hypot(Math.abs(x - 7) - 4e-6, y, z + 3) < 0.2e-6 && Math.abs(skeleton!.radii[v] - 1e-6) < 0.1e-6);
  }
});

Deno.test("qmat keeps a handle even when asked for too few vertices", async () => {
  const { skeleton, warnings } = await qmatMethod({ vertices: 1 }).run(torus(0.15));
  assert.deepEqual(homology(skeleton!).betti, [1, 1, 0]);
  assert.match(warnings![0], /to 1 vertex is 3/);
});

Deno.test("msd rebuilds a box better with refinement than without", async () => {
  const shape = box(1, 0.9, 0.8), errors = [];
  for (const name of ["msd", "msd-unrefined"]) {
    errors.push(measure(shape, (await METHODS[name].run(shape, { threads: 1 })).reconstruction!).eps);
  }
  assert(errors[0] < 0.01 && errors[0] < errors[1], `${errors}`);
});

Deno.test("every method refuses bad options and open meshes, and stops when cancelled", async () => {
  assert.throws(() => qmatMethod({ vertices: 0 }), OptionError);
  for (const [name, method] of Object.entries(METHODS)) {
    assert.equal(method.name, name);
    await assert.rejects(method.run(box(), { seed: -1 }), OptionError);
    await assert.rejects(method.run({ ...box(), triangles: box().triangles.subarray(3) }), ShapeError);
    const controller = new AbortController(),
      options = { signal: controller.signal, onProgress: () => controller.abort() };
    await assert.rejects(method.run(box(), options), { name: "AbortError" });
  }
});
