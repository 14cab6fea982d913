/** The runs of a sweep, whole or as one of its shards. */
import { OptionError } from "../../base/errors.ts";
import { withFacts } from "../../view/facts.ts";
import { type Part, writeShard } from "../running/shards.ts";
import { Runs, type Setting } from "../runs.ts";
import { distinct, hasFailed, type Row } from "../samples.ts";
import { type FigureOptions, sayWritten } from "../save.ts";
import type { Build } from "./score.ts";

const FIGURES = ("v e f d c eps1 eps2 eps areaEps1 areaEps2 areaEps hausdorff skeletonError skeletonWorst " +
  "skeletonVolume coverage bytes keepsTopology staysInside resultComponents resultGenus gridError time cpuSeconds peakMemory")
  .split(" ");
const REMARKS = ["warnings", "failure"];
export const BUILD_COLUMNS = ["shape", "seed", "status", ...FIGURES, ...REMARKS];
/** What tables and figures show, with the user's own measures. */
const USUAL = ["d", "eps", "hausdorff", "skeletonError", "time"];

export class Sweep extends Runs {
  /** Made by `sweep`, or from the rows of its shards, which have no builds to load. */
  constructor(
    list: readonly Row[],
    settings: readonly string[],
    private readonly load?: (row: Row) => Promise<Build>,
    private readonly shard?: Part & { run: string },
  ) {
    const own = [...new Set(list.flatMap(Object.keys))].filter((column) =>
      ![...BUILD_COLUMNS, ...settings].includes(column)
    );
    const figures = own.filter((column) => !distinct(list, column).some((cell) => typeof cell === "string"));
    const usual = USUAL.filter((column) => column === "d" || list.some((row) => row[column] !== undefined));
    super(list, settings, [...usual, ...figures], [
      "shape",
      ...settings,
      "seed",
      "status",
      ...FIGURES,
      ...own,
      ...REMARKS,
    ]);
  }

  /** The mesh, skeleton, diagram and reconstruction of the first run that has these values. */
  async build(setting: Setting = {}): Promise<Build> {
    const [row] = this.matching(setting);
    if (hasFailed(row)) throw new OptionError(`that run failed: ${row.failure}`);
    return withFacts(await this.load!(row));
  }

  override async save(folder: string, options: FigureOptions = {}): Promise<void> {
    if (!this.shard) return await super.save(folder, options);
    await sayWritten(await writeShard(folder, "sweep", { ...this.shard, about: this.settings, rows: this.list }));
  }
}
