import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../base/progress.ts";
import { Complex } from "../geometry/complex.ts";
import { graphOf } from "../geometry/graph.ts";
import { homology } from "../geometry/homology.ts";
import { restrictedCells } from "../geometry/restricted_voronoi.ts";
import { solidOf } from "../geometry/solid.ts";
import { mapped, plate, torus } from "../geometry/test_shapes.ts";
import { computeMedialAxis } from "../medial/medial_axis.ts";
import { satisfiesLink } from "./contraction.ts";
import { skeletonOfSites } from "./from_sites.ts";
import { MedialDomain } from "./medial_domain.ts";

async function domainOf(mesh) {
  const solid = solidOf(mesh);
  return new MedialDomain(solid, await computeMedialAxis(solid, 1, checkpointFor("medial")));
}

const washer = await domainOf(mapped(torus(0.4), ([x, y, z]) => [x, y, z / 4]));

function skeletonAt(domain, points) {
  const sites = points.map((p) => domain.project(p)), skeleton = skeletonOfSites(domain, sites);
  assert.ok(sites.every((v) => skeleton.has([v])), "the sites stay");
  assert.ok(skeleton.simplices().every((s) => domain.holds(s)), "nothing leaves the shape");
  assert.deepEqual(homology(skeleton.toMesh(domain.axis)).betti, domain.solid.betti);
  return [1, 2, 3].map((size) => skeleton.elements().filter((s) => s.length === size).length);
}

Deno.test("a piece of a cell that is cut off from its site goes to its neighbour", () => {
  // A hairpin, whose far end is nearer to the first site than to the second.
  const positions = Float64Array.from([[0, 0, 0], [3, 0, 0], [3, 1, 0], [0, 1, 0]].flat());
  assert.deepEqual([...restrictedCells(positions, graphOf(4, [0, 1, 1, 2, 2, 3]), [0, 2]).site], [0, 2, 2, 2]);
});

Deno.test("sites on a plate get faces where three cells meet, and edges where only two do", async () => {
  const domain = await domainOf(plate());
  assert.deepEqual(skeletonAt(domain, [[-0.3, -0.2, 0], [0.3, -0.2, 0], [0, 0.3, 0]]), [3, 0, 1]);
  assert.deepEqual(skeletonAt(domain, [[-0.3, -0.2, 0], [0.3, -0.2, 0], [0.3, 0.2, 0], [-0.3, 0.2, 0]]), [4, 0, 2]);
  assert.deepEqual(skeletonAt(domain, [[-0.3, 0, 0], [0, 0, 0], [0.3, 0, 0]]), [3, 2, 0]);
});

Deno.test("one site, or two with two interfaces, are revised into a loop inside the torus", async () => {
  const domain = await domainOf(torus());
  for (const sites of [[[1, 0, 0]], [[1, 0, 0], [-1, 0, 0]]]) {
    const [v, e, f] = skeletonAt(domain, sites);
    assert.ok(v >= 4 && v <= 8 && e === v && f === 0);
  }
});

Deno.test("any sites give a skeleton that is inside and has the shape's topology", () => {
  const vertex = fc.noBias(fc.nat(washer.axis.radii.length - 1));
  fc.assert(
    fc.property(fc.array(vertex, { maxLength: 40, size: "max" }), (sites) => {
      skeletonAt(washer, sites.map((v) => washer.point(v)));
    }),
    { seed: 1, numRuns: 30 },
  );
});

Deno.test("the link condition refuses to close an empty triangle", () => {
  assert.equal(satisfiesLink(new Complex([[0, 1], [1, 2], [0, 2]]), 0, 1), false);
  assert.equal(satisfiesLink(new Complex([[0, 1, 2]]), 0, 1), true);
});
