import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

// Playwright itself turns off background networking, component updates, sync and the first-run page.
const FLAGS = ["--disable-gpu", "--disable-quic", "--enable-unsafe-swiftshader"];

export function launchChromium(flags: string[] = []): Promise<Browser> {
  const executablePath = (Deno.env.get("PATH") ?? "").split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find(existsSync);
  assert.ok(executablePath, "These tests need chromium on PATH");
  return chromium.launch({ executablePath, args: [...FLAGS, ...flags] });
}
