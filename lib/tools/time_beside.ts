/** Times msd beside another program that takes a mesh, process against process. Run by `deno task time-beside`. */
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { median, sum } from "simple-statistics";
import { returnToCaller } from "../cli/caller.ts";

const LIB = join(import.meta.dirname!, "..");
const MSD = [Deno.execPath(), "run", "-qA", "--config", join(LIB, "../deno.json"), join(LIB, "cli/main.ts")];

/** Each run has an empty folder for its results and its cache. */
async function secondsOf(wordsFor: (folder: string) => string[]): Promise<number> {
  const folder = await Deno.makeTempDir({ prefix: "msd-time-" }), [program, ...args] = wordsFor(join(folder, "out"));
  const start = performance.now();
  const { success, stderr } = await new Deno.Command(program, { args, env: { MSD_CACHE: folder } }).output();
  const seconds = (performance.now() - start) / 1000;
  await Deno.remove(folder, { recursive: true });
  if (!success) throw new Error(`${program} ${args.join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);
  return seconds;
}

/** The median time of each command. They take turns, so that a change in the machine's load falls on all. */
async function mediansOf(commands: ((folder: string) => string[])[], runs: number): Promise<number[]> {
  const times = commands.map((): number[] => []);
  for (let run = 0; run < runs; run++) {
    for (const [i, command] of commands.entries()) times[i].push(await secondsOf(command));
  }
  return times.map((list) => median(list));
}

const printRow = (name: string, cells: (number | string)[]): void =>
  console.log(name.padEnd(20), ...cells.map((cell) => (typeof cell === "number" ? cell.toFixed(2) : cell).padStart(9)));

returnToCaller();
const { values, positionals: [peer, ...meshes] } = parseArgs({
  options: { runs: { type: "string", default: "3" } },
  allowPositionals: true,
});
const runs = Number(values.runs), rows: number[][] = [];
if (meshes.length === 0 || !(runs >= 1)) {
  console.error("usage: deno task time-beside PROGRAM MESH... [--runs N]");
  Deno.exit(2);
}
const msd = (...words: string[]): (folder: string) => string[] => (folder) => [...MSD, ...words, "--out", folder];
printRow("seconds", ["peer", "build", "skeleton", "batch"]);
for (const mesh of meshes) {
  rows.push(
    await mediansOf([(): string[] => [peer, mesh], msd("build", mesh), msd("build", mesh, "--skeleton-only")], runs),
  );
  printRow(basename(mesh), rows.at(-1)!);
}
const batch = await mediansOf([msd("batch", ...meshes, "--skeleton-only", "--jobs", "1")], runs);
const totals = [...rows[0].map((_, column) => sum(rows.map((row) => row[column]))), ...batch];
printRow("total", totals);
printRow("over the peer's", totals.map((seconds) => seconds / totals[0]));
