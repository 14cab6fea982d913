/** What a run of an experiment leaves beside its files, and the pages made from that. */
import { join } from "node:path";
import * as v from "valibot";
import { FileError } from "../../base/errors.ts";
import { fieldsOf, oneOf, TEXT } from "../../base/schema.ts";
import { labelOf, readIfPresent } from "../../io/files.ts";
import { escapeMarkdown, markdownTable, type Table } from "../../view/plots/table.ts";
import { type Verdict, VERDICTS } from "../statistics.ts";

export const RECORD_FILE = "experiment.json";

export const QUICK_NOTICE = "**A quick run, on made shapes: it shows that the code works, and is no evidence.**";

export interface Finding {
  /** What the paper says. */
  claim: string;
  /** One plain sentence with one number. The rest belongs in a table. */
  measured: string;
  verdict: Verdict;
  /** The name of the plot or picture that shows it. */
  figure?: string;
}

export const FINDING = fieldsOf({ claim: TEXT, measured: TEXT, verdict: oneOf(VERDICTS), figure: v.optional(TEXT) });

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

export function findingMarkdown({ claim, measured, verdict }: Finding): string {
  return `**Claim:** ${escapeMarkdown(claim)}\n\n**Measured:** ${escapeMarkdown(measured)}\n\n` +
    `**Verdict: ${verdict}.**\n`;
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
