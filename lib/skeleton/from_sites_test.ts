import assert from "node:assert/strict";
import * as fc from "fast-check";
import { checkpointFor } from "../base/progress.ts";
import { graphOf } from "../geometry/graph.ts";
import { homology } from "../geometry/homology.ts";
import { elementsOf } from "../geometry/medial_mesh.ts";
import { closestOnSimplex, newFoot } from "../geometry/queries/closest_point.ts";
import { restrictedCells } from "../geometry/restricted_voronoi.ts";
import { solidOf } from "../geometry/solid.ts";
import { mapped, plate, torus } from "../geometry/test_shapes.ts";
import { distance } from "../geometry/vector.ts";
import { computeMedialAxis } from "../medial/medial_axis.ts";
import { satisfiesLink } from "../geometry/links.ts";
import { skeletonOfSites } from "./from_sites.ts";
import { MedialDomain } from "./medial_domain.ts";
import { placeSites } from "./placed_sites.ts";
import { projectionOnto } from "./projection.ts";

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

const coordinate = fc.noBias(fc.integer({ min: -1500, max: 1500 })).map((k) => k / 1000);
const point = fc.tuple(coordinate, coordinate, coordinate), ontoWasher = projectionOnto(washer.axis);

Deno.test("projection gives the closest point of any vertex, edge or face, and leaves it there", () => {
  const elements = elementsOf(washer.axis).map((s) => Float64Array.from(s.flatMap((v) => washer.point(v))));
  fc.assert(
    fc.property(point, (p) => {
      const least = elements.reduce((d, corners) => Math.min(d, closestOnSimplex(corners, ...p, newFoot())), Infinity);
      const site = ontoWasher(p);
      assert.ok(Math.abs(distance(p, site.point) - least) < 1e-8);
      assert.ok(distance(ontoWasher(site.point).point, site.point) < 1e-12);
    }),
    { seed: 1, numRuns: 30 },
  );
  assert.deepEqual(ontoWasher(washer.point(7)), { point: washer.point(7), corners: [7] });
});

Deno.test("sites between the axis's vertices stay where they are, in a skeleton as sound", () => {
  let given = 0, kept = 0;
  fc.assert(
    fc.property(fc.array(point, { minLength: 1, maxLength: 30, size: "max" }), (points) => {
      const sites = points.map(ontoWasher), { domain, vertices, skeleton } = placeSites(washer, sites);
      assert.ok(skeleton.simplices().every((s) => domain.holds(s)), "nothing leaves the shape");
      assert.deepEqual(homology(skeleton.toMesh(domain.axis)).betti, washer.solid.betti);
      given += sites.length;
      kept += vertices.filter((v, k) => skeleton.has([v]) && distance(domain.point(v), sites[k].point) === 0).length;
    }),
    { seed: 1, numRuns: 20 },
  );
  assert.ok(kept > 0.98 * given, `${kept} of ${given}`);
});

Deno.test("a site goes back to its vertex if the axis would leave the shape to reach it", () => {
  // An octagon in the torus, one of whose corners is drawn nearly half way to the next: its other side cuts the hole.
  const corner = (k) => [Math.cos(k * Math.PI / 4), Math.sin(k * Math.PI / 4), 0], ks = [0, 1, 2, 3, 4, 5, 6, 7];
  const ring = new MedialDomain(solidOf(torus(0.1)), {
    positions: Float64Array.from(ks.flatMap(corner)),
    radii: new Float64Array(8).fill(0.09),
    edges: Uint32Array.from(ks.flatMap((k) => [k, (k + 1) % 8])),
    faces: new Uint32Array(),
  });
  const { domain, skeleton } = placeSites(ring, [projectionOnto(ring.axis)(corner(0.45))]);
  assert.deepEqual(domain.point(0), corner(0));
  assert.ok(skeleton.simplices().every((s) => domain.holds(s)));
});

Deno.test("the link condition refuses to close an empty triangle", () => {
  assert.equal(satisfiesLink(0, [[0, 1], [0, 2]], 1, [[0, 1], [1, 2]]), false);
  assert.equal(satisfiesLink(0, [[0, 1, 2]], 1, [[0, 1, 2]]), true);
});
