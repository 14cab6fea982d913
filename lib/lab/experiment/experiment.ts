/** What an experiment's notebook works with: shapes in, and tables, plots and pictures out. */
import { dirname, join, relative, resolve } from "node:path";
import { InputError, OptionError } from "../../base/errors.ts";
import { checked, listOf, PATH, TEXT } from "../../base/schema.ts";
import type { Mesh } from "../../geometry/mesh.ts";
import type { LoadedMesh } from "../../io/read_mesh.ts";
import { writeResults } from "../../output/results_folder.ts";
import type { BuiltDiagram } from "../../pipeline/build.ts";
import type { BuildOptions } from "../../pipeline/options.ts";
import { failedCells, whenCounted } from "../../view/notebook/cells.ts";
import { displayMarkdown, displayPng, displayTable } from "../../view/notebook/display.ts";
import { emit } from "../../view/notebook/kernel.ts";
import { type Panel, renderSheet, type SheetOptions } from "../../view/picture.ts";
import { type Figure, plotPng, plotSvg } from "../../view/plots/plot.ts";
import { csvOfRows, ROWS, type Rows, tableOfRows } from "../../view/plots/rows.ts";
import { workFolder } from "../places.ts";
import { commit, hardware } from "../running/provenance.ts";
import { loadShape } from "../shapes/named.ts";
import type { SideBySideOptions, Sweep } from "../sweep/sweep_runs.ts";
import { cachedBuild } from "./builds.ts";
import { checkFolder, resultsIn } from "./folders.ts";
import { writeGallery } from "./gallery.ts";
import { type Entry, FINDING, type Finding, findingMarkdown, QUICK_NOTICE, RECORD_FILE, reportPage } from "./record.ts";

/** A page's width then fills a notebook's. */
const SCREEN_DPI = 130;

/** Nothing is written before `close`, so a run that fails leaves the last results whole. */
export class Experiment {
  readonly seeds: number[];
  private readonly files = new Map<string, Uint8Array | string>();
  private readonly entries: Entry[] = [];
  private readonly failedBefore = failedCells();

  constructor(readonly name: string, readonly title: string, readonly quick: boolean, private readonly out: string) {
    this.seeds = quick ? [1] : [1, 2, 3];
  }

  /** As `loadShape`. */
  shape(name: string): Promise<LoadedMesh> {
    return loadShape(name);
  }

  /** These shapes, or in a quick run those of `quick`. */
  shapes(full: readonly string[], quick: readonly string[]): Promise<LoadedMesh[]> {
    return Promise.all((this.quick ? quick : full).map((name) => loadShape(name)));
  }

  /** `buildDiagram`, cached. */
  build(mesh: Mesh, options: BuildOptions = {}): Promise<BuiltDiagram> {
    return cachedBuild(mesh, options);
  }

  /** Records rows without showing them. */
  data(name: string, rows: Rows): Promise<void> {
    this.files.set(`${checked(PATH, name, "the name")}.csv`, csvOfRows(checked(ROWS, rows, "the rows")));
    return Promise.resolve();
  }

  async table(name: string, title: string, rows: Rows, notes: string[] = []): Promise<void> {
    const table = tableOfRows(
      checked(TEXT, title, "the title"),
      checked(ROWS, rows, "the rows"),
      checked(listOf(TEXT), notes, "notes"),
    );
    await this.data(name, rows);
    this.note({ table }, (old) => "table" in old && old.table.title === title);
    await displayTable(table);
  }

  async plot(name: string, figure: Figure): Promise<void> {
    this.files.set(`${checked(PATH, name, "the name")}.svg`, plotSvg(figure));
    await this.image(name, figure.title, plotPng(figure));
  }

  async picture(name: string, title: string, panels: readonly Panel[], options: SheetOptions = {}): Promise<void> {
    await this.image(name, title, renderSheet(panels, options));
  }

  /** A sweep's shapes and settings side by side. */
  async sideBySide(name: string, title: string, runs: Sweep, options: SideBySideOptions = {}): Promise<void> {
    await this.image(name, title, await runs.sideBySide({ dpi: SCREEN_DPI, ...options }));
  }

  async finding(finding: Finding): Promise<void> {
    checked(FINDING, finding, "the finding");
    if (finding.figure !== undefined && !this.files.has(`${finding.figure}.png`)) {
      throw new OptionError(`no plot or picture is named ${finding.figure}; record it before its finding`);
    }
    this.note({ finding }, (old) => "finding" in old && old.finding.claim === finding.claim);
    await displayMarkdown(findingMarkdown(finding));
  }

  /** Writes all that was recorded, and removes what the run before wrote and this one did not. */
  async close(): Promise<void> {
    this.checkComplete();
    const { files = [], entries = [] } = await checkFolder(this.out, this.quick) ?? {};
    const losesSome = files.some((file) => !this.files.has(file)) || entries.length > this.entries.length;
    await (losesSome ? whenCounted(() => this.write(files)) : this.write(files));
  }

  private checkComplete(): void {
    if (failedCells() > this.failedBefore) {
      throw new InputError(
        "nothing was recorded, since a cell failed or was stopped; run all cells again, from openExperiment on",
      );
    }
  }

  private async write(before: string[]): Promise<void> {
    this.checkComplete();
    const { name, title, quick, out, entries } = this;
    const files = [...this.files.keys()];
    const record = { name, title, quick, commit: await commit(), hardware: hardware(), files, entries };
    await writeResults(out, "experiment", {
      ...Object.fromEntries(before.map((file) => [file, undefined])),
      ...Object.fromEntries(this.files),
      "README.md": reportPage(record),
      [RECORD_FILE]: `${JSON.stringify(record)}\n`,
    });
    if (dirname(out) === resultsIn(workFolder(), false)) await writeGallery(dirname(out));
    const line = `Wrote ${files.length + 2} files to ${relative(workFolder(), out) || "."}`;
    await emit(line, () => ({ "text/plain": line }));
  }

  private async image(name: string, title: string, png: Uint8Array): Promise<void> {
    const image = `${checked(PATH, name, "the name")}.png`;
    this.files.set(image, png);
    this.note({ image, title }, (old) => "image" in old && old.image === image);
    await displayPng(title, png);
  }

  /** A cell that is run again replaces what it recorded. */
  private note(entry: Entry, replaces: (old: Entry) => boolean): void {
    const at = this.entries.findIndex(replaces);
    this.entries[at < 0 ? this.entries.length : at] = entry;
  }
}

/** `MSD_QUICK=1` asks for a quick run, and `MSD_OUT` names the folder to write. */
export async function openExperiment(name: string, title: string): Promise<Experiment> {
  checked(PATH, name, "the name");
  checked(TEXT, title, "the title");
  const quick = Deno.env.get("MSD_QUICK") === "1";
  const out = resolve(Deno.env.get("MSD_OUT") || join(resultsIn(workFolder(), quick), name));
  await checkFolder(out, quick);
  if (quick) await displayMarkdown(QUICK_NOTICE);
  return new Experiment(name, title, quick, out);
}
