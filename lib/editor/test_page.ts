/// <reference lib="dom" />
/** Using the editor's page as a person would, for the end-to-end tests and the latency benchmark. */
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { Matrix4, Vector3 } from "three";
import type { Vec3 } from "../geometry/vector.ts";
import { launchChromium } from "../view/test_browser.ts";
import { fittingScale } from "../view/drawing.ts";
import { cameraAxes } from "../view/framing.ts";
import type { Opening } from "./protocol.ts";

export class User {
  constructor(readonly page: Page) {}

  async idle() {
    await this.page.locator("body[aria-busy=false]").waitFor({ timeout: 120_000 });
  }

  async open(address: string) {
    await this.page.goto(address);
    await this.idle();
  }

  async press(key: string) {
    await this.page.keyboard.press(key);
    await this.idle();
  }

  async button(name: string) {
    await this.page.getByRole("button", { name }).click();
    await this.idle();
  }

  async click([x, y]: number[], shift = false) {
    if (shift) await this.page.keyboard.down("Shift");
    await this.page.mouse.click(x, y);
    if (shift) await this.page.keyboard.up("Shift");
    await this.idle();
  }

  /** Leaves the button down. */
  async drag(from: number[], to: number[]) {
    await this.page.mouse.move(from[0], from[1]);
    await this.page.mouse.down();
    await this.page.mouse.move(to[0], to[1], { steps: 3 });
    // The browser holds a move back until its next frame.
    await this.page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
    await this.idle();
  }

  async release() {
    await this.page.mouse.up();
    await this.idle();
  }

  text(selector: string) {
    return this.page.locator(selector).innerText();
  }

  /** The names of the drawn vertices, edges and faces, or of those with some class. */
  names(filter = "") {
    return this.page.$$eval(`#skeleton > *${filter}`, (all) => all.map((one) => one.dataset.name).sort());
  }

  /** The middle of a drawn vertex or edge, in the window. */
  spotOf(name: string): Promise<number[]> {
    // Found and measured in one step, since a redraw replaces the element.
    return this.page.evaluate((name) => {
      const { x, y, width, height } = document.querySelector(`[data-name=${name}]`)!.getBoundingClientRect();
      return [x + width / 2, y + height / 2];
    }, name);
  }

  /** Where points of the mesh are in the window, until the view is turned. Worked out without the page's camera. */
  async projection({ view, toView }: Opening) {
    const { x, y, width, height } = (await this.page.locator("canvas").boundingBox())!;
    const scale = fittingScale(view, width, height), [right, up] = cameraAxes(view.eye).map((v) => new Vector3(...v));
    return (point: Vec3) => {
      const p = new Vector3(...point).applyMatrix4(new Matrix4().fromArray(toView));
      return [x + width / 2 + scale * p.dot(right), y + height / 2 - scale * p.dot(up)];
    };
  }
}

/** The page must throw no error, and load nothing but from its own server. */
export async function inChromium(use: (user: User) => Promise<void>, viewport = { width: 900, height: 640 }) {
  await using browser = await launchChromium();
  const page = await (await browser.newContext({ viewport })).newPage(), faults: string[] = [];
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => {
    const isOwn = request.isNavigationRequest() || new URL(request.url()).origin === new URL(page.url()).origin;
    if (!isOwn) faults.push(request.url());
  });
  await use(new User(page));
  // The browser logs a call to a server that a test has stopped.
  assert.deepEqual(faults.filter((fault) => !fault.includes("ERR_CONNECTION_REFUSED")), []);
}
