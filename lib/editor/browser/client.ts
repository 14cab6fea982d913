/// <reference lib="dom" />
/** The page's calls to its server. */
import type { Control } from "../../base/progress.ts";
import { unpackDrawing } from "../../view/payload.ts";
import type { Calls, Input, Output, ReplyLine } from "../protocol.ts";

/** The server is gone or takes no calls of this page, so the next call will fail too. */
export class ServerError extends Error {}

const NO_SERVER = "msd edit does not answer. Start it again with the same mesh and port, and carry on here";

async function* linesOf(body: ReadableStream<Uint8Array<ArrayBuffer>>): AsyncGenerator<ReplyLine> {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let begun = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const pieces = chunk.value.split("\n");
    pieces[0] = begun + pieces[0];
    begun = pieces.pop()!;
    for (const line of pieces) yield JSON.parse(line);
  }
}

export async function call<Name extends keyof Calls>(
  id: string,
  name: Name,
  input: Input<Name>,
  { signal, onProgress }: Control,
): Promise<Output<Name>> {
  try {
    const headers = { "content-type": "application/json" }, body = JSON.stringify(input);
    const response = await fetch(`/calls/${id}/${name}`, { method: "POST", headers, body, signal });
    if (!response.ok) throw new ServerError(await response.text());
    for await (const line of linesOf(response.body!)) {
      if ("progress" in line) onProgress?.(line.progress);
      else if ("error" in line) throw new Error(line.error);
      else return unpackDrawing(line.output);
    }
  } catch (error) {
    // That is how `fetch` reports a broken connection.
    if (!(error instanceof TypeError)) throw error;
  }
  throw new ServerError(NO_SERVER);
}
