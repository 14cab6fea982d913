/** Runs a call of the page: checks its input, and streams its progress and output. */
import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import type { Control, Progress } from "../base/progress.ts";
import { checked, holding, oneOf, POINT } from "../base/schema.ts";
import { packDrawing } from "../view/payload.ts";
import { checkDraft } from "./check_draft.ts";
import type { Editor } from "./editor.ts";
import type { Calls, Output, ReplyLine } from "./protocol.ts";

type Fields = Record<string, unknown>;
type Handlers = {
  [Name in keyof Calls]: (editor: Editor, input: Fields, control: Control) => Output<Name> | Promise<Output<Name>>;
};

const MILLISECONDS_BETWEEN_REPORTS = 100;

const AIM = holding({
  mode: v.optional(oneOf(["hand", "sites"]), "hand"),
  ray: v.optional(holding({ origin: POINT, direction: POINT })),
  near: v.optional(POINT),
});

const HANDLERS: Handlers = {
  preview: (editor, { draft, known }, control) =>
    editor.preview({ draft: checkDraft(draft), known: Array.isArray(known) ? known : [] }, control),
  locate: (editor, input) => editor.locate(checked(AIM, input, "the aim")),
  suggest: (editor, { draft }, control) => editor.suggest({ draft: checkDraft(draft) }, control),
  optimise: (editor, { draft }, control) => editor.optimise({ draft: checkDraft(draft) }, control),
  refine: (editor, { draft }, control) => editor.refine({ draft: checkDraft(draft) }, control).then(() => ({})),
  save: (editor, { draft, format }, control) =>
    editor.save({ draft: checkDraft(draft), format: typeof format === "string" ? format : "" }, control),
};

export const isCall = (name: string): name is keyof Calls => Object.hasOwn(HANDLERS, name);

function fieldsOf(body: string): Fields {
  try {
    return JSON.parse(body) ?? {};
  } catch (cause) {
    throw new InputError("the request is not JSON", { cause });
  }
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
      send({ output: packDrawing(await HANDLERS[name](editor, fieldsOf(body), { signal, onProgress })) });
    } catch (error) {
      if (!signal.aborted && !(error instanceof InputError)) onFault(error);
      send({ error: closing.aborted ? "msd edit has stopped" : (error as Error).message });
    }
    if (!reader.signal.aborted) lines.close();
  };
  return new ReadableStream({ start: (lines): void => void run(lines), cancel: (): void => reader.abort() });
}
