/** What a run of an experiment leaves beside its files, and the pages made from that. */
import { join } from "node:path";
import * as v from "valibot";
import { FileError } from "../../base/errors.ts";
import { fieldsOf, FLAG, oneOf, TEXT } from "../../base/schema.ts";
import { labelOf, readIfPresent } from "../../io/files.ts";
import { escapeMarkdown, markdownTable, type Table } from "../../view/plots/table.ts";
import { type Verdict, VERDICTS } from "../statistics.ts";

export const RECORD_FILE = "experiment.json";

export const QUICK_NOTICE = "**A quick run, on made shapes: it shows that the code works, and is no evidence.**";

export interface Finding {
  /** What the paper says. */
  claim: string;
  /** The paper's own figure for it. */
  published?: string;
  /** One plain sentence with one number. The rest belongs in a table. */
  measured: string;
  verdict: Verdict;
  /** What the number must be for the claim to agree, such as `above 1.1`. */
  threshold?: string;
  /** An aim of our own, which stays out of the table of the paper's claims. */
  isOurs?: boolean;
  /** The name of the plot or picture that shows it. */
  figure?: string;
}

export const FINDING = fieldsOf({
  claim: TEXT,
  published: v.optional(TEXT),
  measured: TEXT,
  verdict: oneOf(VERDICTS),
  threshold: v.optional(TEXT),
  isOurs: v.optional(FLAG),
  figure: v.optional(TEXT),
});

export type Entry = { finding: Finding } | { table: Table } | { image: string; title: string };

export interface RunRecord {
  name: string;
  title: string;
  quick: boolean;
  commit: string;
  hardware: string;
  /** The files written, which the next run replaces. */
  files: string[];
  entries: Entry[];
}

export async function readRecord(folder: string): Promise<RunRecord | undefined> {
  const path = join(folder, RECORD_FILE), bytes = await readIfPresent(path);
  if (!bytes) return undefined;
  try {
    const record: RunRecord = JSON.parse(new TextDecoder().decode(bytes));
    if (Array.isArray(record.files) && Array.isArray(record.entries)) return record;
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof TypeError)) throw error;
  }
  throw new FileError(`${labelOf(path)}: not the record of an experiment; move it away`);
}

export function findingMarkdown({ claim, published, measured, threshold, verdict }: Finding): string {
  const lines = Object.entries({ Claim: claim, Published: published, Measured: measured, Threshold: threshold })
    .flatMap(([label, text]) => text === undefined ? [] : [`**${label}:** ${escapeMarkdown(text)}`]);
  return [...lines, `**Verdict: ${verdict}.**\n`].join("\n\n");
}

export const imageMarkdown = (title: string, path: string): string => `![${escapeMarkdown(title)}](${path})\n`;

/** One experiment's page. */
export function reportPage({ name, title, quick, commit, hardware, entries }: RunRecord): string {
  const parts = entries.map((entry) => {
    if ("finding" in entry) return findingMarkdown(entry.finding);
    return "table" in entry
      ? markdownTable(entry.table)
      : `## ${escapeMarkdown(entry.title)}\n\n${imageMarkdown(entry.title, entry.image)}`;
  });
  const origin = `Written by \`deno task experiment ${name}${quick ? " --quick" : ""}\` at commit ${commit}, on ` +
    `${escapeMarkdown(hardware)}. The method is in \`experiments/${name}.ipynb\`.` +
    (quick ? ` ${QUICK_NOTICE}` : "");
  return [`# ${escapeMarkdown(title)}\n`, `${origin}\n`, ...parts].join("\n");
}
