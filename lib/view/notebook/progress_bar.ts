/** A live bar under a notebook's cell. */
import * as v from "valibot";
import type { Control, Progress } from "../../base/progress.ts";
import { CONTROL, holding } from "../../base/schema.ts";
import { escapeMarkup } from "../markup.ts";
import { type Bundle, inKernel, stillsOnly, stoppable } from "./kernel.ts";
import { type Counted, countOf } from "./text_bar.ts";

/** A call that is over sooner shows no bar, and a bar is redrawn no oftener. */
const MILLISECONDS = 250;

const CONTROLLED = holding({ onProgress: v.optional(CONTROL.onProgress), signal: v.optional(CONTROL.signal) });

class Bar {
  private readonly id = crypto.randomUUID();
  private readonly start = performance.now();
  private drawnAt = this.start;
  private sent?: Promise<void>;

  private send(bundle: Bundle): Promise<void> {
    const update = this.sent !== undefined;
    const send = (): Promise<void> => Deno.jupyter.display(bundle, { raw: true, display_id: this.id, update });
    return this.sent = this.sent?.then(send) ?? send();
  }

  advance(progress: Counted): void {
    if (performance.now() - this.drawnAt <= MILLISECONDS) return;
    this.drawnAt = performance.now();
    const { stage, fraction } = progress, seconds = ((this.drawnAt - this.start) / 1000).toFixed(1);
    const text = `${stage} ${countOf(progress) || `${Math.round(100 * fraction)}%, ${seconds} s`}`;
    const bar = `<progress value="${fraction}" style="width:16em;vertical-align:middle"></progress>`;
    this.send({ "text/plain": text, "text/html": `${bar} ${escapeMarkup(text)}` });
  }

  /** An output cannot be taken back, but one that holds nothing takes no room. */
  async remove(): Promise<void> {
    if (this.sent) await this.send({});
  }
}

/**
 * `call`, which in a notebook ends on Stop, and shows a bar while it runs unless its options, argument `at`, have an
 * `onProgress` of their own.
 */
export function withProgressBar<Args extends unknown[], Result>(
  call: (...args: Args) => Promise<Result>,
  at: number,
): (...args: Args) => Promise<Result> {
  return async (...args): Promise<Result> => {
    const { [at]: options = {} } = args as Control[], bar = new Bar();
    // What a call would refuse must reach it as it was given.
    if (!inKernel() || !v.is(CONTROLLED, options)) return await call(...args);
    const draw = stillsOnly() ? undefined : (progress: Progress): void => bar.advance(progress);
    try {
      return await stoppable((signal) => {
        args[at] = { ...options, signal, onProgress: options.onProgress ?? draw };
        return call(...args);
      }, options.signal);
    } finally {
      await bar.remove();
    }
  };
}
