/** The page that lists every experiment's results. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { readIfPresent } from "../benchmark/places.ts";
import { writeFiles } from "../io/files.ts";
import { escapeMarkdown } from "../view/table.ts";
import { imageMarkdown, readRecord, type RunRecord } from "./record.ts";

const MARK = "<!-- Written by `deno task experiment`. Edits are lost. -->";
const IMAGES_SHOWN = 2;

const BENCHMARK = `## [The benchmark](benchmark/report.md)

The [comparison table](benchmark/table.md), and [a picture of every shape](benchmark/gallery.md).

${imageMarkdown("Error against elements", "benchmark/error-elements.png")}`;

function section({ name, title, quick, entries }: RunRecord): string {
  const findings = entries.flatMap((entry) => "finding" in entry ? [entry.finding] : []).map((finding) =>
    `| ${[finding.claim, finding.measured, finding.verdict].map(escapeMarkdown).join(" | ")} |\n`
  );
  const images = entries.flatMap((entry) =>
    "image" in entry ? [imageMarkdown(entry.title, `${name}/${entry.image}`)] : []
  );
  return [
    `## [${escapeMarkdown(title)}](${name}/README.md)${quick ? " (quick run)" : ""}\n`,
    `| The paper | Measured | Verdict |\n| :-- | :-- | :-- |\n${findings.join("")}`,
    ...images.slice(0, IMAGES_SHOWN),
  ].join("\n");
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
    `an experiment's tables and pictures.\n`,
    ...existsSync(join(folder, "benchmark", "report.md")) ? [BENCHMARK] : [],
    ...records.flatMap((record, i) => record?.name === names[i] ? [section(record)] : []),
  ];
  await writeFiles(new Map([[path, page.join("\n")]]));
  return true;
}
