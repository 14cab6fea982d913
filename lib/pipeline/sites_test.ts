import assert from "node:assert/strict";
import { capsule } from "../geometry/test_shapes.ts";
import { siteEnergy, skeletonFromSites, voronoiCells } from "./sites.ts";
import { medialAxis } from "./stages.ts";

const mesh = capsule(8), axis = await medialAxis(mesh), along = (...xs) => xs.map((x) => [x, 0, 0]);

Deno.test("along a capsule, each point of the axis is in the cell of the nearer site", () => {
  const { sites, cells } = voronoiCells(mesh, axis, along(4, -4)), x = (v) => axis.positions[3 * v];
  const middle = (x(sites[0]) + x(sites[1])) / 2;
  assert.ok(x(sites[0]) > 3 && x(sites[1]) < -3);
  cells.forEach((cell, v) => assert.ok(Math.abs(x(v) - middle) < 0.1 || cell === +(x(v) < middle)));
});

Deno.test("the energy of sites is minus their coverage, plus the weighted terms", async () => {
  const bare = siteEnergy(mesh, axis, { weights: { centrality: 0, count: 0 } });
  const one = await bare(along(-4)), two = await bare(along(-4, 4));
  assert.deepEqual([one.energy, two.energy, two.uncovered], [-one.coverage, -1, []]);
  assert.ok(one.coverage < 0.5 && one.uncovered[0][0] > 0);
  assert.deepEqual(two.skeleton, skeletonFromSites(mesh, axis, along(-4, 4)));
  const full = siteEnergy(mesh, axis, { energyTerm: ({ radii }) => 10 * radii.length });
  const { energy } = await full(along(-4, 4));
  assert.ok(energy > 19 && energy < 19.5, `${energy}`);
  await assert.rejects(bare([]), /at least one site/);
  await assert.rejects(bare([[0, NaN, 0]]), /three finite numbers/);
});
