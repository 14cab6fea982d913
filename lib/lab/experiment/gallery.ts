/** The page that lists every experiment's results. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent, writeFiles } from "../../io/files.ts";
import { escapeMarkdown } from "../../view/plots/table.ts";
import { imageMarkdown, readRecord, type RunRecord } from "./record.ts";

const MARK = "<!-- Written by `deno task experiment`. Edits are lost. -->";

const BENCHMARK = `## [The benchmark](benchmark/report.md)

The [comparison table](benchmark/table.md), and [a picture of every shape](benchmark/gallery.md).

${imageMarkdown("Error against elements", "benchmark/error-elements.png")}`;

/** A full stop ends a sentence only before a capital or a digit. */
const firstSentence = (text: string): string => text.split(/(?<=\.) (?=[\p{Lu}\d])/u)[0];

function section({ name, title, quick, entries }: RunRecord): string {
  const findings = entries.flatMap((entry) => "finding" in entry ? [entry.finding] : []);
  const images = entries.filter((entry) => "image" in entry), shown = new Set<string>();
  const claims = findings.flatMap(({ claim, measured, verdict, figure }, i) => {
    // Where no finding names its figure, the experiment's first follows the last of them.
    const standIn = i === findings.length - 1 && shown.size === 0 ? images[0] : undefined;
    const own = images.find(({ image }) => image === `${figure}.png`) ?? standIn;
    const lines = [
      `### ${escapeMarkdown(claim)}\n`,
      `**${verdict[0].toUpperCase()}${verdict.slice(1)}.** ${escapeMarkdown(firstSentence(measured))}\n`,
    ];
    if (!own) return lines;
    const path = `${name}/${own.image}`;
    lines.push(shown.has(path) ? `[See the figure above.](${path})\n` : imageMarkdown(own.title, path));
    shown.add(path);
    return lines;
  });
  return [`## [${escapeMarkdown(title)}](${name}/README.md)${quick ? " (quick run)" : ""}\n`, ...claims].join("\n");
}

/** Writes `README.md` in a folder of results. Returns false, and leaves it, if that file is somebody's own. */
export async function writeGallery(folder: string): Promise<boolean> {
  const path = join(folder, "README.md"), present = await readIfPresent(path);
  if (present && !new TextDecoder().decode(present).startsWith(MARK)) return false;
  const names = (await Array.fromAsync(Deno.readDir(folder))).filter((entry) => entry.isDirectory)
    .map(({ name }) => name).sort();
  const records = await Promise.all(names.map((name) => readRecord(join(folder, name))));
  const page = [
    `${MARK}\n\n# Results\n\nWhat *Medial Skeletal Diagram* claims, and what we measure. Each heading leads to all of ` +
    `an experiment's tables and pictures. Brackets after a number hold its interval. A claim is *inconclusive* where ` +
    `the interval allows both answers.\n`,
    ...existsSync(join(folder, "benchmark", "report.md")) ? [BENCHMARK] : [],
    ...records.flatMap((record, i) => record?.name === names[i] ? [section(record)] : []),
  ];
  await writeFiles(new Map([[path, page.join("\n")]]));
  return true;
}
