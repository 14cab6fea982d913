/** Runs a call of the page: checks its input, and streams its progress and output. */
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import type { Control, Progress } from "../base/progress.ts";
import { checked, holding, oneOf, POINT } from "../base/schema.ts";
import { packDrawing } from "../view/payload.ts";
import { checkDraft } from "./check_draft.ts";
import type { Editor } from "./editor.ts";
import type { Calls, ReplyLine } from "./protocol.ts";

const MILLISECONDS_BETWEEN_REPORTS = 100;

const AIM = holding({
  mode: v.optional(oneOf(["hand", "sites"]), "hand"),
  ray: v.optional(holding({ origin: POINT, direction: POINT })),
  near: v.optional(POINT),
});

const CALLS = ["preview", "locate", "suggest", "optimise", "refine", "save"];

export const isCall = (name: string): name is keyof Calls => CALLS.includes(name);

async function answer(editor: Editor, name: keyof Calls, body: string, control: Control): Promise<unknown> {
  const json = v.safeParse(v.pipe(v.string(), v.parseJson()), body), fields = Object(json.output);
  if (!json.success) throw new InputError("the request is not JSON");
  if (name === "locate") return editor.locate(checked(AIM, fields, "the aim"));
  const known = Array.isArray(fields.known) ? fields.known : [];
  const output = await editor[name]({ draft: checkDraft(fields.draft), known, format: fields.format }, control);
  // The refined diagram stays here, and the page asks for a preview of it.
  return name === "refine" ? {} : output;
}

/** The lines of the reply. The work stops when their reader goes away, or `closing` says so. */
export function runCall(
  editor: Editor,
  name: keyof Calls,
  body: string,
  closing: AbortSignal,
  onFault: (error: unknown) => void,
): ReadableStream<Uint8Array> {
  const reader = new AbortController(), signal = AbortSignal.any([reader.signal, closing]), encoder = new TextEncoder();
  const run = async (lines: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    const send = (line: ReplyLine): void => {
      if (!reader.signal.aborted) lines.enqueue(encoder.encode(JSON.stringify(line) + "\n"));
    };
    let reportedAt = performance.now();
    const onProgress = (progress: Progress): void => {
      if (performance.now() - reportedAt < MILLISECONDS_BETWEEN_REPORTS) return;
      reportedAt = performance.now();
      send({ progress });
    };
    try {
      send({ output: packDrawing(await answer(editor, name, body, { signal, onProgress })) });
    } catch (error) {
      if (!signal.aborted && !(error instanceof InputError)) onFault(error);
      send({ error: closing.aborted ? "msd edit has stopped" : (error as Error).message });
    }
    if (!reader.signal.aborted) lines.close();
  };
  return new ReadableStream({ start: (lines): void => void run(lines), cancel: (): void => reader.abort() });
}
