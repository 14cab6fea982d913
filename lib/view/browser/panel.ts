/// <reference lib="dom" />
/** The page's text and controls. Strings from the scene only ever become text nodes. */
import type { ColourBar } from "../drawing.ts";
import { cssColour } from "../palette.ts";
import { LAYER_LABELS } from "../scene.ts";
import type { Toggle } from "./toggles.ts";

const LABELS: Record<Toggle, string> = { ...LAYER_LABELS, seeThrough: "See through" };

export const find = <T extends HTMLElement>(selector: string): T => document.querySelector<T>(selector)!;

function make<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

export function showFacts(title: string, facts: Record<string, string>): void {
  find("h1").textContent = title;
  for (const [name, value] of Object.entries(facts)) {
    find("#facts").append(make("tr", make("th", name), make("td", value)));
  }
}

export function addCheckbox(toggle: Toggle, onClick: () => void): HTMLInputElement {
  const box = Object.assign(make("input"), { type: "checkbox", name: toggle, onchange: onClick });
  find("#layers").append(make("label", box, LABELS[toggle]));
  return box;
}

export function showColourBar(bar: ColourBar | undefined): void {
  const figure = find("#colour-bar");
  figure.hidden = !bar;
  if (!bar) return;
  const strip = make("div"), ticks = make("ol", ...bar.ticks.map((tick) => make("li", tick)));
  strip.style.background = `linear-gradient(to right, ${bar.ramp.map(cssColour).join(", ")})`;
  figure.replaceChildren(strip, ticks, make("figcaption", bar.caption));
}

/** Names the picked element, as in "Edge e3_7", or else invites a click where one would pick. */
export function showPicked(element: string | undefined, pickable: boolean): void {
  const kinds: Record<string, string> = { v: "Vertex ", e: "Edge ", f: "Face " };
  const kind = element && /^[vef]\d+(_\d+)*$/.test(element) ? kinds[element[0]] : "";
  const hint = pickable ? ["Click an element to pick it."] : [];
  find("#picked").replaceChildren(...element ? [make("strong", kind, make("code", element))] : hint);
}

export function switchTheme(): void {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = dark ? "light" : "dark";
}
