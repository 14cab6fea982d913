import { assertRefuses, perform } from "./test_commands.ts";
import assert from "node:assert/strict";
import { join } from "node:path";
import { tubes } from "../examples/tubes.ts";
import { saveMesh } from "../io/files.ts";
import { testInFolder } from "./test_runs.ts";

testInFolder("centrelines writes the same three branches of a fork as CSV, SWC and VTP", async (folder) => {
  const arms = [[0, -8, 0, 1], [4, 5, 0, 0.8], [-3, 4, 0, 0.8]].map((tip) => [[0, 0, 0, 1], tip]);
  await saveMesh(join(folder, "fork.obj"), { ...await tubes("fork", arms, 0.4), space: "LPS" });
  const read = (name: string) => Deno.readTextFileSync(join(folder, "o", name));
  const linesOf = (name: string) => read(name).trim().split("\n");
  assert.match((await perform(["centrelines", "./fork.obj", "--out", "./o"], folder)).out, /^3 branches, of length /);

  const [columns, ...branches] = linesOf("branches.csv"), [header, ...points] = linesOf("centrelines.csv");
  assert.equal(columns, "branch,length,tortuosity,meanRadius,minRadius,maxRadius,from,to");
  assert.equal(header, "branch,x,y,z,radius");
  [8, 6.4, 5].forEach((length, i) => assert.ok(Math.abs(+branches[i].split(",")[1] - length) < 1, branches[i]));
  assert.equal(new Set(branches.map((row) => row.split(",")[6])).size, 1);
  // The fork is in each branch's rows, and once in the others. SWC adds a point where each edge leaves the soma.
  assert.match(read("centrelines.vtp"), RegExp(`"SPACE"[^]*Points="${points.length - 2}" \\S+ NumberOfLines="3"`));
  assert.ok(linesOf("centrelines.swc").length > points.length - 2);

  await assertRefuses(["centrelines", "./fork.obj", "--seed", "0.5", "--out", "./p"], folder, /seed/);
});
