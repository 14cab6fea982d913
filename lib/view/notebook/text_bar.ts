import type { Progress } from "../../base/progress.ts";
import { labelOf } from "../../io/files.ts";

/** The progress of a stage that is made of many like jobs. */
export interface Counted extends Progress {
  count?: { done: number; total: number; secondsLeft?: number };
}

const BAR_WIDTH = 24;

function roughly(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 90 * 60 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** `3/18, about 2 min left`, or nothing for a stage that counts no jobs. */
export function countOf({ count }: Counted): string {
  if (!count) return "";
  return `${count.done}/${count.total}${count.secondsLeft ? `, about ${roughly(count.secondsLeft)} left` : ""}`;
}

/** Progress on standard error: a bar on a terminal, elsewhere a line for each stage. */
export class TextBar {
  readonly live: boolean = Deno.stderr.isTerminal();
  private shown = "";

  private write(text: string): void {
    const bytes = new TextEncoder().encode(text);
    for (let at = 0; at < bytes.length;) at += Deno.stderr.writeSync(bytes.subarray(at));
  }

  show(progress: Counted): void {
    const { stage, fraction } = progress;
    // A stage checks its input before it advances, and in a log a refusal should be the only line.
    if (fraction === 0 && !this.live && !this.shown) return;
    // A log has a note for each job.
    if (progress.count && !this.live) return;
    const filled = Math.round(BAR_WIDTH * Math.min(fraction, 1));
    const bar = `${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)}`;
    const line = this.live ? `${stage.padEnd(12)}${bar} ${countOf(progress)}`.trimEnd() : stage;
    if (line !== this.shown) this.write(this.live ? `\r\x1b[K${line}` : `${line}...\n`);
    this.shown = line;
    if (fraction >= 1) this.clear();
  }

  note(kind: string, line: string): void {
    this.clear();
    this.write(`${kind}: ${labelOf(line)}\n`);
  }

  clear(): void {
    if (!this.live || !this.shown) return;
    this.write("\r\x1b[K");
    this.shown = "";
  }
}
