/** What an experiment's notebook works with: shapes in, and tables, plots and pictures out. */
import { dirname, join, resolve } from "node:path";
import { defaultPlaces } from "../benchmark/places.ts";
import { commit, hardware } from "../benchmark/provenance.ts";
import { manifestShapes, selectShapes } from "../benchmark/shapes.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { loadMesh, writeFiles } from "../io/files.ts";
import type { LoadedMesh } from "../io/read_mesh.ts";
import type { BuiltDiagram } from "../pipeline/build.ts";
import type { BuildOptions } from "../pipeline/options.ts";
import { displayMarkdown, displayPng, displayTable } from "../view/display.ts";
import { type Panel, renderSheet, type SheetOptions } from "../view/picture.ts";
import { type Figure, plotPng, plotSvg } from "../view/plot.ts";
import { csvOfRows, type Rows, tableOfRows } from "../view/rows.ts";
import { cachedBuild } from "./builds.ts";
import { checkFolder, QUICK_RESULTS, RESULTS } from "./folders.ts";
import { writeGallery } from "./gallery.ts";
import { type Entry, type Finding, findingMarkdown, RECORD_FILE, reportPage } from "./record.ts";

/** Nothing is written before `close`, so a run that fails leaves the last results whole. */
export class Lab {
  readonly seeds: number[];
  private readonly files = new Map<string, Uint8Array | string>();
  private readonly entries: Entry[] = [];

  constructor(readonly name: string, readonly title: string, readonly quick: boolean, private readonly out: string) {
    this.seeds = quick ? [1] : [1, 2, 3];
  }

  /** A benchmark mesh: from `MSD_DATA`, or downloaded once. */
  async shape(name: string): Promise<LoadedMesh> {
    const [shape] = selectShapes(await manifestShapes(defaultPlaces()), false, [name]);
    return { ...await loadMesh(await shape.locate()), name };
  }

  /** These benchmark meshes, or in a quick run the shapes that `made` gives. */
  shapes(names: readonly string[], made: readonly (() => Promise<LoadedMesh>)[]): Promise<LoadedMesh[]> {
    return Promise.all(this.quick ? made.map((make) => make()) : names.map((name) => this.shape(name)));
  }

  build(mesh: Mesh, options: BuildOptions = {}): Promise<BuiltDiagram> {
    return cachedBuild(mesh, options);
  }

  /** Records rows without showing them. */
  data(name: string, rows: Rows): Promise<void> {
    this.files.set(`${name}.csv`, csvOfRows(rows));
    return Promise.resolve();
  }

  async table(name: string, title: string, rows: Rows, notes: string[] = []): Promise<void> {
    const table = tableOfRows(title, rows, notes);
    await this.data(name, rows);
    this.note({ table }, (old) => "table" in old && old.table.title === title);
    await displayTable(table);
  }

  async plot(name: string, figure: Figure): Promise<void> {
    this.files.set(`${name}.svg`, plotSvg(figure));
    await this.image(name, figure.title, plotPng(figure));
  }

  async picture(name: string, title: string, panels: readonly Panel[], options: SheetOptions = {}): Promise<void> {
    await this.image(name, title, renderSheet(panels, options));
  }

  async finding(finding: Finding): Promise<void> {
    this.note({ finding }, (old) => "finding" in old && old.finding.claim === finding.claim);
    await displayMarkdown(findingMarkdown(finding));
  }

  /** Writes all that was recorded, and removes what the run before wrote and this one did not. */
  async close(): Promise<void> {
    const { name, title, quick, out, entries } = this, before = await checkFolder(out, quick);
    const files = [...this.files.keys()];
    const record = { name, title, quick, commit: await commit(), hardware: hardware(), files, entries };
    const all = [...this.files, ["README.md", reportPage(record)], [
      RECORD_FILE,
      `${JSON.stringify(record)}\n`,
    ]] as const;
    await writeFiles(new Map(all.map(([file, content]) => [join(out, file), content])));
    for await (const entry of Deno.readDir(out)) {
      if (before.includes(entry.name) && !files.includes(entry.name)) await Deno.remove(join(out, entry.name));
    }
    if (dirname(out) === RESULTS) await writeGallery(RESULTS);
  }

  private async image(name: string, title: string, png: Uint8Array): Promise<void> {
    const image = `${name}.png`;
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
export async function openExperiment(name: string, title: string): Promise<Lab> {
  const quick = Deno.env.get("MSD_QUICK") === "1";
  const out = resolve(Deno.env.get("MSD_OUT") || join(quick ? QUICK_RESULTS : RESULTS, name));
  await checkFolder(out, quick);
  return new Lab(name, title, quick, out);
}
