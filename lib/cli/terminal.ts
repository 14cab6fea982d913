import type { Progress } from "../base/progress.ts";
import { labelOf } from "../io/files.ts";
import type { Session } from "./command.ts";

const BAR_WIDTH = 24;
/** In a log a refusal should be the only line, so loading shows there only once it has taken this long. */
const QUIET_LOADING_MILLISECONDS = 3000;

/** Progress on standard error: a bar on a terminal, elsewhere a line for each stage. Ctrl-C cancels. */
export class Terminal implements Session {
  private readonly controller = new AbortController();
  private readonly live = Deno.stderr.isTerminal();
  private readonly start = performance.now();
  private shown = "";
  readonly signal: AbortSignal = this.controller.signal;

  private write(text: string): void {
    const bytes = new TextEncoder().encode(text);
    for (let at = 0; at < bytes.length;) at += Deno.stderr.writeSync(bytes.subarray(at));
  }

  private readonly cancel = (): void => this.controller.abort();
  private listening = false;

  readonly onProgress = ({ stage, fraction }: Progress): void => {
    // Waiting for a file's bytes may never end, so until they have come Ctrl-C keeps its own effect.
    if (!this.listening && (stage !== "read" || fraction > 0)) {
      Deno.addSignalListener("SIGINT", this.cancel);
      this.listening = true;
    }
    const isLoading = stage === "read" || stage === "repair";
    if (isLoading && !this.live && performance.now() - this.start < QUIET_LOADING_MILLISECONDS) return;
    // A stage checks its input before it advances, and in a log a refusal should be the only line.
    if (fraction === 0 && !this.live && !this.shown) return;
    const filled = Math.round(BAR_WIDTH * Math.min(fraction, 1));
    const line = this.live ? `${stage.padEnd(12)}${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)}` : stage;
    if (line !== this.shown) this.write(this.live ? `\r\x1b[K${line}` : `${line}...\n`);
    this.shown = line;
    if (fraction >= 1) this.clear();
  };

  readonly note = (kind: string, line: string): void => {
    this.clear();
    this.write(`${kind}: ${labelOf(line)}\n`);
  };

  private clear(): void {
    if (!this.live || !this.shown) return;
    this.write("\r\x1b[K");
    this.shown = "";
  }

  [Symbol.dispose](): void {
    this.clear();
    if (this.listening) Deno.removeSignalListener("SIGINT", this.cancel);
  }
}
