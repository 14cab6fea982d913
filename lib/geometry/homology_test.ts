import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { Complex, keyOf, sidesOf } from "./complex.ts";
import { homology } from "./homology.ts";
import { simplexOf, simplices } from "./medial_mesh.ts";
import { solidOf } from "./solid.ts";
import { ball, hollowBall, mapped, torus } from "./test_shapes.ts";
import { thin } from "./thinning.ts";

const ballsOn = ({ positions }) => ({ positions, radii: new Float64Array(positions.length / 3) });
const complexOf = (mesh) => new Complex(simplices(mesh.triangles, 3));

Deno.test("a sphere and a torus have their Betti numbers", () => {
  assert.deepEqual(homology(complexOf(ball(1)).toMesh(ballsOn(ball(1)))).betti, [1, 0, 1]);
  assert.deepEqual(homology(complexOf(torus()).toMesh(ballsOn(torus()))).betti, [1, 2, 1]);
});

Deno.test("Betti numbers agree with the ranks of the boundary matrices", () => {
  const rank = (rows, columns) => {
    if (columns.length === 0) return 0;
    const signs = (s) => new Map(sidesOf(s).map((side, k) => [keyOf(side), k === s.length - 1 ? -1 : 1]));
    const boundary = new Matrix(rows.map((side) => columns.map((s) => signs(s).get(keyOf(side)) ?? 0)));
    return new SingularValueDecomposition(boundary, { autoTranspose: true }).diagonal.filter((x) => x > 1e-9).length;
  };
  const simplex = fc.uniqueArray(fc.nat(7), { minLength: 1, maxLength: 3 }).map((s) => simplexOf(...s));
  // Fewer than ten faces cannot make a projective plane, so ranks modulo 2 and over the reals agree.
  fc.assert(
    fc.property(fc.array(simplex, { minLength: 1, maxLength: 9 }), (list) => {
      const complex = new Complex(list),
        [v, e, f] = [1, 2, 3].map((n) => complex.simplices().filter((s) => s.length === n));
      const first = rank(v, e), second = rank(e, f), mesh = complex.toMesh(ballsOn(ball(0)));
      assert.deepEqual(homology(mesh).betti, [v.length - first, e.length - first - second, f.length - second]);
    }),
    { seed: 1, numRuns: 200 },
  );
});

Deno.test("thinning turns a hollow tetrahedron into one sheet", () => {
  const complex = new Complex([[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]);
  assert.deepEqual(thin(solidOf(ball()), ballsOn(mapped(ball(0), (p) => p.map((x) => x / 2))), complex), [1, 0, 0]);
  assert.deepEqual(complex.elements().map((s) => s.length).sort(), [1, 1, 1, 1, 3, 3]);
});

Deno.test("thinning keeps the sheet round a cavity", () => {
  const sheet = mapped(ball(1), (p) => p.map((x) => 0.8 * x)), complex = complexOf(sheet);
  assert.deepEqual(thin(solidOf(hollowBall()), ballsOn(sheet), complex), [1, 0, 1]);
  assert.equal(complex.simplices().filter((s) => s.length === 3).length, 48);
});
