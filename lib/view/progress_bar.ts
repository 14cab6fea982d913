/** A live bar under a notebook's cell. */
import type { Control, Progress } from "../base/progress.ts";
import { inKernel, stillsOnly } from "./kernel.ts";
import { escapeMarkup } from "./markup.ts";

/** A call that is over sooner shows no bar, and a bar is redrawn no oftener. */
const MILLISECONDS = 250;

class Bar {
  private readonly id = crypto.randomUUID();
  private readonly start = performance.now();
  private drawnAt = this.start;
  private sent?: Promise<void>;

  private draw(label: string, fraction: number): Promise<void> {
    this.drawnAt = performance.now();
    const text = `${label}, ${((this.drawnAt - this.start) / 1000).toFixed(1)} s`, update = this.sent !== undefined;
    const bundle = {
      "text/plain": text,
      "text/html": `<progress value="${fraction}" style="width:16em;vertical-align:middle"></progress> ${
        escapeMarkup(text)
      }`,
    };
    const send = (): Promise<void> => Deno.jupyter.display(bundle, { raw: true, display_id: this.id, update });
    return this.sent = this.sent?.then(send) ?? send();
  }

  advance({ stage, fraction }: Progress): void {
    if (performance.now() - this.drawnAt > MILLISECONDS) this.draw(`${stage} ${Math.round(100 * fraction)}%`, fraction);
  }

  async end(done: boolean): Promise<void> {
    if (this.sent) await this.draw(done ? "done" : "stopped", +done);
  }
}

/** `call`, showing a bar in a notebook unless its options, argument `at`, have an `onProgress` of their own. */
export function withProgressBar<Args extends unknown[], Result>(
  call: (...args: Args) => Promise<Result>,
  at: number,
): (...args: Args) => Promise<Result> {
  return async (...args): Promise<Result> => {
    const options = args[at] as Control | undefined;
    if (!inKernel() || stillsOnly() || options?.onProgress) return await call(...args);
    const bar = new Bar();
    args[at] = { ...options, onProgress: (progress: Progress): void => bar.advance(progress) };
    let done = false;
    try {
      const result = await call(...args);
      done = true;
      return result;
    } finally {
      await bar.end(done);
    }
  };
}
