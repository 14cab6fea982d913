import assert from "node:assert/strict";
import { type Counts, countsOf, type Errors, measure } from "../diagram/metrics.ts";
import { reconstruct } from "../diagram/reconstruct.ts";
import { Complex } from "../geometry/complex.ts";
import { homology } from "../geometry/homology.ts";
import { elementsOf } from "../geometry/medial_mesh.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { windingNumber } from "../geometry/queries/crossings.ts";
import { solidOf, staysInside } from "../geometry/solid.ts";
import { pointAt } from "../geometry/vector.ts";
import { elementAt } from "../primitives/element.ts";
import { assertPrimitive } from "../refine/test_checks.ts";
import { buildDiagram, type BuiltDiagram } from "./build.ts";
import type { BuildOptions } from "./options.ts";

/** Builds, checks every promise of a diagram, and measures. */
export async function checkedBuild(
  mesh: Mesh,
  options: BuildOptions = {},
): Promise<BuiltDiagram & Counts & Errors & { reconstruction: Mesh }> {
  const diagram = await buildDiagram(mesh, { threads: 1, ...options }), { skeleton, primitives, report } = diagram;
  const solid = solidOf(mesh);
  // Whoever sets a budget or a tolerance is told how far off the result is.
  const asked = /: (raise the budget|lower the tolerance)$/,
    warnings = report.warnings.filter((line) => !asked.test(line));
  assert.deepEqual([homology(skeleton).betti, report.keepsTopology, warnings], [solid.betti, true, []]);
  for (const s of Complex.of(skeleton).simplices()) {
    const corners = s.map((v) => pointAt(skeleton.positions, v));
    assert.ok(s.length === 1 ? windingNumber(solid.bvh, corners[0]) > 0 : staysInside(solid, corners));
  }
  assert.deepEqual(primitives.map(({ element }) => element), elementsOf(skeleton));
  for (const primitive of primitives) {
    assertPrimitive(elementAt(skeleton, primitive.element), primitive, report.options.refine ? solid : undefined);
  }
  const reconstruction = await reconstruct(diagram);
  return { ...diagram, ...countsOf(diagram), ...measure(mesh, reconstruction), reconstruction };
}
