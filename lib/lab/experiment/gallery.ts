/** The page that sets every experiment's findings side by side. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent, writeFiles } from "../../io/files.ts";
import { escapeMarkdown } from "../../view/plots/table.ts";
import { type Finding, imageMarkdown, readRecord, type RunRecord } from "./record.ts";

const MARK = "<!-- Written by `deno task experiment`. Edits are lost. -->";

const OPENING = `# Results

What *Medial Skeletal Diagram* claims, and what we measure. Brackets after a number hold its 95% interval. A claim
*agrees* if the whole interval meets its threshold, *disagrees* if none of it does, and is otherwise *inconclusive*.
`;

const BENCHMARK = `## [The benchmark](benchmark/report.md)

The [comparison table](benchmark/table.md), and [a picture of every shape](benchmark/gallery.md).

${imageMarkdown("Error against elements", "benchmark/error-elements.png")}`;

/** The paper's ablations lead. */
const FIRST = ["effect-of-w", "energy-terms", "compression-accuracy", "refinement"];

const rankOf = (name: string): number => FIRST.includes(name) ? FIRST.indexOf(name) : FIRST.length;

const findingsOf = ({ entries }: RunRecord): Finding[] =>
  entries.flatMap((entry) => "finding" in entry ? [entry.finding] : []);

const linkTo = ({ name, title, quick }: RunRecord): string =>
  `[${escapeMarkdown(title)}](${name}/README.md)${quick ? " (quick run)" : ""}`;

function claimTable(records: RunRecord[]): string {
  const rows = records.flatMap((record) =>
    findingsOf(record).filter(({ isOurs }) => !isOurs).map(({ claim, published, measured, threshold, verdict }) => {
      const cells = [claim, published ?? "–", measured, threshold ?? "–"].map(escapeMarkdown);
      return `| ${linkTo(record)} | ${cells.join(" | ")} | **${verdict}** |\n`;
    })
  );
  const header =
    "| Experiment | Claim | Published | Measured here | Threshold | Verdict |\n|:--|:--|:--|:--|:--|:--|\n";
  return rows.length > 0 ? header + rows.join("") : "";
}

/** The figures that the findings name, or else the experiment's first. */
function section(record: RunRecord): string {
  const images = record.entries.filter((entry) => "image" in entry);
  const named = images.filter(({ image }) => findingsOf(record).some(({ figure }) => image === `${figure}.png`));
  const shown = named.length > 0 ? named : images.slice(0, 1);
  return [
    `## ${linkTo(record)}\n`,
    `Recorded at commit ${escapeMarkdown(record.commit)}.\n`,
    ...shown.map(({ title, image }) => imageMarkdown(title, `${record.name}/${image}`)),
  ].join("\n");
}

/** Writes `README.md` in a folder of results. Returns false, and leaves it, if that file is somebody's own. */
export async function writeGallery(folder: string): Promise<boolean> {
  const path = join(folder, "README.md"), present = await readIfPresent(path);
  if (present && !new TextDecoder().decode(present).startsWith(MARK)) return false;
  const names = (await Array.fromAsync(Deno.readDir(folder))).filter((entry) => entry.isDirectory)
    .map(({ name }) => name).sort().sort((a, b) => rankOf(a) - rankOf(b));
  const found = await Promise.all(names.map((name) => readRecord(join(folder, name))));
  const records = found.flatMap((record, i) => record?.name === names[i] ? [record] : []);
  const page = [
    `${MARK}\n\n${OPENING}`,
    claimTable(records),
    ...existsSync(join(folder, "benchmark", "report.md")) ? [BENCHMARK] : [],
    ...records.map(section),
  ];
  await writeFiles(new Map([[path, page.join("\n")]]));
  return true;
}
