import type { Progress } from "../base/progress.ts";
import { TextBar } from "../view/notebook/text_bar.ts";
import type { Session } from "./command.ts";

/** In a log a refusal should be the only line, so loading shows there only once it has taken this long. */
const QUIET_LOADING_MILLISECONDS = 3000;

/** Progress on standard error: a bar on a terminal, elsewhere a line for each stage. Ctrl-C cancels. */
export class Terminal implements Session {
  private readonly controller = new AbortController();
  private readonly bar = new TextBar();
  private readonly start = performance.now();
  readonly signal: AbortSignal = this.controller.signal;

  private readonly cancel = (): void => this.controller.abort();
  private listening = false;

  readonly onProgress = (progress: Progress): void => {
    const { stage, fraction } = progress;
    // Waiting for a file's bytes may never end, so until they have come Ctrl-C keeps its own effect.
    if (!this.listening && (stage !== "read" || fraction > 0)) {
      Deno.addSignalListener("SIGINT", this.cancel);
      this.listening = true;
    }
    const isLoading = stage === "read" || stage === "repair";
    if (isLoading && !this.bar.live && performance.now() - this.start < QUIET_LOADING_MILLISECONDS) return;
    this.bar.show(progress);
  };

  readonly note = (kind: string, line: string): void => this.bar.note(kind, line);

  [Symbol.dispose](): void {
    this.bar.clear();
    if (this.listening) Deno.removeSignalListener("SIGINT", this.cancel);
  }
}
