import assert from "node:assert/strict";
import { capsule, plate } from "../geometry/test_shapes.ts";
import { searchSites, siteEnergy, skeletonFromSites, voronoiCells } from "./sites.ts";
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
  await assert.rejects(bare([]), /sites must be a list of length 1 or more/);
  await assert.rejects(bare([[0, NaN, 0]]), /must be a finite number/);
});

const sheet = plate(), sheetAxis = await medialAxis(sheet);

Deno.test("a site in the middle of a face of the axis is a vertex of the skeleton", () => {
  const { positions } = skeletonFromSites(sheet, sheetAxis, [[0.1234, -0.0567, 0.02]]);
  assert.ok(Math.hypot(positions[0] - 0.1234, positions[1] + 0.0567) < 1e-3);
});

Deno.test("the paper's search ends lower than it began, and than Lloyd's steps from the same sites", async () => {
  const start = [[-0.45, -0.35, 0], [-0.3, 0.3, 0], [-0.2, -0.1, 0], [0.1, 0, 0]], fit = { directions: 40 };
  const found = await searchSites(sheet, sheetAxis, { sites: start, additions: 0, fit });
  const evaluate = siteEnergy(sheet, sheetAxis, { fit }), lloyd = [await evaluate(start)];
  while (lloyd.length <= 20) lloyd.push(await evaluate(lloyd.at(-1).centroids));
  assert.equal(found.sites.length, 4);
  assert.equal(found.history[0].energy, lloyd[0].energy);
  assert.ok(found.energy < lloyd[0].energy - 0.3, `${found.energy} from ${lloyd[0].energy}`);
  assert.ok(lloyd.every(({ energy }) => found.energy < energy));
  assert.ok(Math.abs((await evaluate(found.sites)).energy - found.energy) < 1e-9);
});

Deno.test("sites are added under what is uncovered, while the earlier ones stay", async () => {
  const long = capsule(30), longAxis = await medialAxis(long), options = { sites: 1, fit: { directions: 40 } };
  const one = await searchSites(long, longAxis, { ...options, additions: 0 });
  const more = await searchSites(long, longAxis, options);
  assert.ok(Math.abs(one.sites[0][0]) < 2 && one.coverage < 0.3, "a lone site goes to the middle");
  assert.ok(more.sites.length > 1 && more.coverage > 0.95 && more.energy < one.energy);
  assert.ok(Math.abs(more.sites[0][0] - one.sites[0][0]) < 1e-9);
});

Deno.test("the search refuses bad options, and can be cancelled", async () => {
  const refuses = (options, message) => assert.rejects(searchSites(mesh, axis, options), message);
  await refuses({ sites: 0 }, /sites must be a whole number/);
  await refuses({ sites: [] }, /sites must be a list of length 1 or more/);
  await refuses({ sites: "ten" }, /sites must be a list/);
  await refuses({ sites: [[1e300, 0, 0]] }, /sites\[0\]\[0\] must be a finite number/);
  await refuses({ additions: -1 }, /additions must be a whole number/);
  await refuses({ rounds: 1 }, /unknown option rounds/);
  const control = new AbortController();
  await refuses({ signal: control.signal, onStep: () => control.abort(new Error("stopped")) }, /stopped/);
});
