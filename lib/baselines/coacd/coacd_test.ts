import assert from "node:assert/strict";
import * as fc from "fast-check";
import { OptionError } from "../../base/errors.ts";
import { checkpointFor } from "../../base/progress.ts";
import { seededRandom } from "../../base/random.ts";
import { hullVolume } from "../../geometry/convex_hull.ts";
import { joinMeshes, type Mesh, volumeOf } from "../../geometry/mesh.ts";
import { buildBvh } from "../../geometry/queries/bvh.ts";
import { distanceToSurface, encloses } from "../../geometry/queries/bvh_queries.ts";
import { box, hollowBall, mapped, torus } from "../../geometry/test_shapes.ts";
import { manifoldLibrary, toManifold } from "../../geometry/union/manifold.ts";
import { pointAt, type Vec3 } from "../../geometry/vector.ts";
import { lBlock, prism } from "../test_prisms.ts";
import { coacdMethod } from "./coacd.ts";
import { concavity, partOf, volumeTerm } from "./concavity.ts";
import { mergeParts } from "./merge.ts";
import { Piece } from "./piece.ts";

const whole = (mesh: Mesh) => Piece.whole(mesh, buildBvh(mesh));

function concavityOf(piece: Piece) {
  const random = seededRandom(1), { boundaries, hull } = partOf(piece, random);
  return concavity(boundaries, hull, Infinity, random);
}

Deno.test("pieces have the volume and the hull that a boolean gives them, cavities and inner corners included", async () => {
  const library = await manifoldLibrary(),
    mesh = hollowBall(0.4),
    solid = toManifold(library, mesh),
    root = whole(mesh);
  const move = fc.tuple(fc.nat(2), fc.integer({ min: -6, max: 6 }), fc.boolean());
  fc.assert(
    fc.property(fc.array(move, { minLength: 1, maxLength: 6 }), (moves) => {
      let piece = root, peer = solid;
      for (const [axis, tenths, above] of moves) {
        const at = tenths / 10 + (above ? 0.013 : 0.007), sign = above ? 1 : -1;
        piece = piece.split({ axis, at })[+above];
        peer = peer.trimByPlane([0, 0, 0].with(axis, sign) as Vec3, sign * at);
      }
      assert(Math.abs(piece.volume - peer.volume()) < 1e-6);
      assert(Math.abs(hullVolume(piece.points) - peer.hull().volume()) < 1e-4);
    }),
    { seed: 2, numRuns: 60 },
  );
});

Deno.test("concavity is the depth of a notch, the volume of a slit, and nothing for a cut convex piece", () => {
  // The L's hull passes over the middle of the missing cube, half a side from both walls.
  assert(Math.abs(concavityOf(whole(lBlock())) - 0.5) < 0.02);
  const slit = prism([[0, 0], [1, 0], [1, 1], [0.51, 1], [0.51, 0.5], [0.49, 0.5], [0.49, 1], [0, 1]], 0.02);
  assert(Math.abs(concavityOf(whole(slit)) - volumeTerm(0.02 * 0.5 * 0.02)) < 1e-9);
  const [, corner] = whole(box()).split({ axis: 0, at: 0.1 })[0].split({ axis: 1, at: -0.2 });
  assert(concavityOf(corner) < 1e-4);
});

Deno.test("merging joins the halves of a thin plate, and not the arms of a thin L", async () => {
  const random = seededRandom(1);
  const countAfter = async (mesh: Mesh) => {
    const parts = whole(mapped(mesh, ([x, y, z]) => [x / 2, y / 2, z / 50])).split({ axis: 0, at: 0.501 });
    return (await mergeParts(parts.map((piece) => partOf(piece, random)), 0.025, random, checkpointFor("merge")))
      .length;
  };
  assert.deepEqual([await countAfter(box(3, 1, 1)), await countAfter(lBlock())], [1, 2]);
});

Deno.test("blocks fall into their fewest convex parts, wherever they lie", async () => {
  const u = prism([[0, 0], [3, 0], [3, 3], [2, 3], [2, 1], [1, 1], [1, 3], [0, 3]], 1);
  const apart = joinMeshes([box(), mapped(box(), ([x, y, z]) => [x + 2, y, z])]);
  const far = mapped(lBlock(), ([x, y, z]) => [5 + 1e-4 * x, 1e-4 * y, 1e-4 * z]);
  for (const [mesh, v, e] of [[box(3, 2, 1), 1, 0], [apart, 2, 0], [far, 2, 1], [u, 3, 2]] as const) {
    const { counts, parts, warnings } = await coacdMethod().run(mesh);
    assert.deepEqual([counts.v, counts.e, counts.d, parts!.length, warnings], [v, e, v + e, v, []]);
    assert(Math.abs(volumeOf(joinMeshes(parts!)) / volumeOf(mesh) - 1) < 0.02);
  }
});

Deno.test("a ring's hulls cover it, a lower threshold takes more, and a seed fixes them", async () => {
  const ring = torus(0.25, 24, 6), run = (threshold: number) => coacdMethod({ threshold }).run(ring, { seed: 3 });
  const coarse = await run(0.2), fine = await run(0.1), hulls = fine.parts!.map(buildBvh);
  assert(coarse.counts.v! >= 3 && fine.counts.v! > coarse.counts.v!);
  assert.deepEqual((await run(0.2)).parts, coarse.parts);
  for (let v = 0; v < ring.positions.length / 3; v++) {
    const p = pointAt(ring.positions, v);
    assert(hulls.some((hull) => encloses(hull, ...p) || distanceToSurface(hull, ...p) < 1e-4));
  }
  assert.throws(() => coacdMethod({ threshold: 0 }), OptionError);
});
