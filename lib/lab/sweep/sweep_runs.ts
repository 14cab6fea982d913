/** The runs of a sweep, whole or as one of its shards. */
import { OptionError } from "../../base/errors.ts";
import { ANY, checked, listOf, oneOf, optionsOf, TEXT } from "../../base/schema.ts";
import { compare } from "../../diagram/metrics.ts";
import { withFacts } from "../../view/facts.ts";
import { properName } from "../../view/plots/series.ts";
import { formatNumber } from "../../view/plots/table.ts";
import { type PrintOptions, printSizeOf } from "../../view/print_size.ts";
import type { Scene } from "../../view/scene.ts";
import { renderSideBySide, type ShapeRow } from "../../view/side_by_side.ts";
import { type Part, writeShard } from "../running/shards.ts";
import { Runs, type Setting } from "../runs.ts";
import { distinct, groupsOf, hasFailed, type Row, valueOf } from "../samples.ts";
import { type FigureOptions, saveFiles, sayWritten, targetsOf } from "../save.ts";
import type { Build } from "./score.ts";

const FIGURES = ("v e f d c eps1 eps2 eps areaEps1 areaEps2 areaEps hausdorff skeletonError skeletonWorst " +
  "skeletonVolume coverage bytes keepsTopology staysInside resultComponents resultGenus gridError time cpuSeconds peakMemory")
  .split(" ");
const REMARKS = ["warnings", "failure"];
export const BUILD_COLUMNS = ["shape", "seed", "status", ...FIGURES, ...REMARKS];
/** What tables and figures show, with the user's own measures. */
const USUAL = ["d", "eps", "hausdorff", "skeletonError", "time"];

const LAYERS = ["error", "skeleton", "envelope", "primitives", "reconstruction"] as const;

export interface SideBySideOptions extends Omit<PrintOptions, "height"> {
  /** Default `error`, or `skeleton` if nothing was reconstructed. */
  layer?: typeof LAYERS[number];
  /** The rows. By default the first six shapes. */
  shapes?: readonly string[];
  /** Values of varied columns that every panel has. The other settings get a column each. */
  where?: Setting;
}

const SIDE_BY_SIDE = optionsOf({ layer: oneOf(LAYERS), shapes: listOf(TEXT, 1), where: ANY, width: ANY, dpi: ANY });
const USUAL_SHAPES = 6;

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

  private async sceneOf(row: Row, layer: string): Promise<Scene> {
    if (hasFailed(row)) return { title: "failed" };
    const { mesh: input, skeleton, diagram, reconstruction } = await this.load!(row);
    const error = valueOf(row, reconstruction && !["skeleton", "envelope"].includes(layer) ? "eps" : "skeletonError");
    const title = `d = ${formatNumber(valueOf(row, "d"))}${Number.isNaN(error) ? "" : `, ${formatNumber(error)}%`}`;
    const errors = layer === "error" && reconstruction ? compare(input, reconstruction).atVertices : undefined;
    return { title, input, skeleton, primitives: diagram?.primitives, reconstruction, errors };
  }

  /** A PNG with a row for each shape and a column for each setting, at the first seed. */
  async sideBySide(options: SideBySideOptions = {}): Promise<Uint8Array> {
    checked(SIDE_BY_SIDE, options);
    const { where = {}, width = "page", dpi } = options;
    const size = printSizeOf({ width, dpi });
    const list = this.matching(where);
    const { layer = list.some(({ eps }) => eps !== undefined) ? "error" : "skeleton" } = options;
    const { shapes = this.shapes.slice(0, USUAL_SHAPES) } = options;
    const varied = this.settings.filter((column) => !(column in where)), rows: ShapeRow[] = [];
    const firstOfEach = (runs: Row[]): Row[] => groupsOf(runs, varied).map(([first]) => first);
    for (const shape of shapes) {
      const runs = firstOfEach(this.matching({ ...where, shape }));
      rows.push({ name: shape, scenes: await Promise.all(runs.map((row) => this.sceneOf(row, layer))) });
    }
    const headings = firstOfEach(list).map((row) =>
      varied.map((name) => typeof row[name] === "string" ? properName(row[name]) : `${name} = ${row[name]}`).join(", ")
    );
    return renderSideBySide(headings, rows, layer, size);
  }

  async saveSideBySide(path: string, options: SideBySideOptions = {}): Promise<void> {
    const [[target]] = targetsOf(path, ["png"]);
    await saveFiles([[target, await this.sideBySide(options)]]);
  }

  override async save(folder: string, options: FigureOptions = {}): Promise<void> {
    if (!this.shard) return await super.save(folder, options);
    await sayWritten(await writeShard(folder, "sweep", { ...this.shard, about: this.settings, rows: this.list }));
  }
}
