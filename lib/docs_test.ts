import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";

const ROOT = dirname(import.meta.dirname!);
const PAGES = ["README.md", ...readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((path) => path.endsWith(".md"));

const proseOf = (path: string) => Deno.readTextFileSync(path).replace(/^```[^]*?^```/gm, "");

/** As GitHub makes them from the headings. */
const anchorsOf = (path: string) =>
  Array.from(
    proseOf(path).matchAll(/^#+ (.*)/gm),
    ([, heading]) => heading.toLowerCase().replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-"),
  );

Deno.test("every link of the manual leads to a file, and to a heading in it", () => {
  const links = PAGES.flatMap((page) =>
    Array.from(
      proseOf(join(ROOT, page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
      ([link, file, anchor]) => ({ page, link, anchor, target: join(ROOT, file ? join(page, "..", file) : page) }),
    )
  );
  assert.ok(links.some(({ page, anchor }) => page === "docs/method.md" && anchor === "closing-the-gaps"));
  const broken = links.filter(({ target, anchor }) =>
    !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor))
  );
  assert.deepEqual(broken.map(({ page, link }) => `${page} ${link}`), []);
});

Deno.test("the README lists every page", () => {
  const readme = proseOf(join(ROOT, "README.md"));
  assert.deepEqual(PAGES.slice(1).filter((page) => !readme.includes(`(${page})`)), []);
});
