/** The runs of a sweep, whole or as one of its shards. */
import { join } from "node:path";
import { OptionError } from "../../base/errors.ts";
import { checkResults } from "../../output/results_folder.ts";
import { withFacts } from "../../view/facts.ts";
import { joinedRows, type Shard, shardFile } from "../running/shards.ts";
import { Runs, type Setting } from "../runs.ts";
import { distinct, hasFailed, type Row } from "../samples.ts";
import { type FigureOptions, saveFiles } from "../save.ts";
import type { Build } from "./build_process.ts";

const FORMAT = "msd sweep shard 1";

export interface SweepShard extends Shard {
  settings: readonly string[];
  rows: readonly Row[];
}

const FIGURES = ("v e f d c eps1 eps2 eps areaEps1 areaEps2 areaEps hausdorff skeletonError skeletonWorst " +
  "skeletonVolume coverage bytes keepsTopology resultComponents resultGenus time cpuSeconds peakMemory").split(" ");
const REMARKS = ["warnings", "failure"];
export const BUILD_COLUMNS = ["shape", "seed", "status", ...FIGURES, ...REMARKS];
/** What tables and figures show, with the user's own measures. */
const USUAL = ["d", "eps", "hausdorff", "time"];

export class Sweep extends Runs {
  /** Made by `sweep`. */
  constructor(
    list: readonly Row[],
    settings: readonly string[],
    private readonly load: (row: Row) => Promise<Build>,
    private readonly shard?: Omit<Shard, "format">,
  ) {
    const own = [...new Set(list.flatMap(Object.keys))].filter((column) =>
      ![...BUILD_COLUMNS, ...settings].includes(column)
    );
    const figures = own.filter((column) => !distinct(list, column).some((cell) => typeof cell === "string"));
    super(list, settings, [...USUAL, ...figures], [
      "shape",
      ...settings,
      "seed",
      "status",
      ...FIGURES,
      ...own,
      ...REMARKS,
    ]);
  }

  /** The mesh, diagram and reconstruction of the first run that has these values. */
  async build(setting: Setting = {}): Promise<Build> {
    const [row] = this.matching(setting);
    if (hasFailed(row)) throw new OptionError(`that run failed: ${row.failure}`);
    return withFacts(await this.load(row));
  }

  override async save(folder: string, options: FigureOptions = {}): Promise<void> {
    if (!this.shard) return await super.save(folder, options);
    const shard: SweepShard = { format: FORMAT, ...this.shard, settings: this.settings, rows: this.list };
    await checkResults(folder, "sweep", [shardFile(shard)]);
    await saveFiles([[join(folder, shardFile(shard)), JSON.stringify(shard)]]);
  }
}

export const isSweepShard = (shard: Shard): shard is SweepShard => {
  const { format, settings, rows } = shard as SweepShard;
  return format === FORMAT && Array.isArray(settings) && rows.every(({ shape }) => typeof shape === "string");
};

export function joinShards(shards: SweepShard[]): Sweep {
  return new Sweep(
    joinedRows(shards),
    shards[0].settings,
    () => Promise.reject(new OptionError("a shard holds no builds")),
  );
}
