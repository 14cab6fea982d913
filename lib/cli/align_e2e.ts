import { perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { triangleAt } from "../geometry/mesh.ts";
import { ball, mapped } from "../geometry/test_shapes.ts";
import { distance, pointAt, type Vec3 } from "../geometry/vector.ts";
import { loadMesh, saveMesh } from "../io/files.ts";
import { namesIn, testInFolder } from "./test_runs.ts";

testInFolder("align takes landmarks, and gives positions, by the vertex numbers of the files", async (folder) => {
  const source = mapped(ball(2), ([x, y, z]) => [3 * x, 1.5 * y, z]);
  const target = mapped(source, ([x, y, z]) => [20 + 2 * y, 2 * z, 2.4 * x]);
  // A first vertex that no face uses is dropped, which renumbers the rest.
  const lines = ["v 9 9 9"];
  for (let v = 0; v < source.positions.length / 3; v++) lines.push(`v ${pointAt(source.positions, v).join(" ")}`);
  for (let t = 0; t < source.triangles.length / 3; t++) {
    lines.push(`f ${triangleAt(source.triangles, t).map((v) => v + 2).join(" ")}`);
  }
  await Deno.writeTextFile(join(folder, "a.obj"), lines.join("\n"));
  await saveMesh(join(folder, "b.ply"), target);
  await Deno.writeTextFile(join(folder, "marks.txt"), "# source target\r\n1 0\r\n2,1\r\n\r\n8\t7 # a corner\r\n");
  const words = ["align", "./a.obj", "./b.ply", "--out", "./o", "--landmarks", "./marks.txt", "--threads", "1"];
  assert.match((await perform(words, folder)).out, /^0 of 192 triangles flipped$/m);

  const read = (name: string) => Deno.readTextFile(join(folder, "o", name));
  assert.deepEqual(namesIn(join(folder, "o")), [
    "aligned.obj",
    "carried.obj",
    "metrics.json",
    "vertex_positions.csv",
    "view.html",
  ]);
  const [header, dropped, ...rows] = (await read("vertex_positions.csv")).trim().split("\n");
  assert.deepEqual([header, dropped, rows.length], ["vertex,x,y,z", "0,,,", source.positions.length / 3]);
  const aligned = await loadMesh(join(folder, "o", "aligned.obj"));
  rows.forEach((row, v) => {
    const position = row.split(",").slice(1).map(Number) as Vec3;
    assert.deepEqual(position, pointAt(aligned.positions, v));
    assert.ok(distance(position, pointAt(target.positions, v)) < ([0, 1, 7].includes(v) ? 0.05 : 0.6), row);
  });
  const { toTarget, landmarks } = JSON.parse(await read("metrics.json"));
  assert.ok(toTarget < 0.2 && landmarks === 3);
});
