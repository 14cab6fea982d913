/// <reference lib="dom" />
/** The skeleton, drawn as SVG over the canvas: it is always visible, and selecting needs no WebGL frame. */
import { type Camera, Matrix4, Vector3 } from "three";
import { elementName, type Simplex } from "../../geometry/medial_mesh.ts";
import { sub, unit, type Vec3 } from "../../geometry/vector.ts";
import { find } from "../../view/browser/panel.ts";
import { complexOf, placesOf } from "../draft.ts";
import { depthOf, pick } from "../picking.ts";
import type { Ray } from "../protocol.ts";
import type { Session } from "./session.ts";

/** Pixels from the canvas's top left corner. */
export type Pixel = [x: number, y: number];

function shape(tag: string, attributes: Record<string, string | number>): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

export class Overlay {
  readonly #session: Session;
  readonly #canvas = find("canvas");
  /** From the mesh's coordinates to pixels and depth. */
  readonly #toScreen = new Matrix4();

  constructor(session: Session) {
    this.#session = session;
  }

  /** Takes the camera of the frame being drawn. */
  follow({ projectionMatrix, matrixWorldInverse }: Camera): void {
    const x = this.#canvas.clientWidth / 2, y = this.#canvas.clientHeight / 2;
    this.#toScreen.makeScale(x, -y, 1).setPosition(x, y, 0).multiply(projectionMatrix).multiply(matrixWorldInverse)
      .multiply(new Matrix4().fromArray(this.#session.opening.toView));
    this.draw();
  }

  spotOf(point: Vec3): Vec3 {
    return new Vector3(...point).applyMatrix4(this.#toScreen).toArray();
  }

  rayAt([x, y]: Pixel): Ray {
    const toMesh = this.#toScreen.clone().invert();
    const [origin, far] = [-1, 1].map((depth) => new Vector3(x, y, depth).applyMatrix4(toMesh).toArray());
    return { origin, direction: unit(sub(far, origin)) };
  }

  /** Only what the user drew can be picked: by sites, the sites alone. */
  pickAt(pixel: Pixel): Simplex | undefined {
    const { draft } = this.#session;
    return pick(placesOf(draft).map((p) => this.spotOf(p)), complexOf(draft).simplices(), ...pixel);
  }

  draw(): void {
    const { preview: { draft, skeleton, outside }, selection } = this.#session;
    const spots = skeleton.points.map((p) => this.spotOf(p)), complex = complexOf(skeleton);
    const [faulty, elements] = [outside, complex.elements()].map((list) => new Set(list.map(String)));
    const selected = new Set([selection.join, ...selection.vertices].map(String));
    const drawn = complex.simplices().sort((s, t) => t.length - s.length || depthOf(spots, t) - depthOf(spots, s));
    find("#skeleton").replaceChildren(...drawn.map((s) => {
      const [cx, cy] = spots[s[0]], key = String(s);
      const element = s.length === 1
        ? shape("circle", { cx, cy, r: s[0] < draft.points.length ? 6.5 : 4 })
        : shape(s.length === 2 ? "polyline" : "polygon", { points: s.map((v) => spots[v].slice(0, 2)).join(" ") });
      element.dataset.name = elementName(s);
      element.classList.toggle("added", s.length === 1 && s[0] >= draft.points.length);
      element.classList.toggle("side", !elements.has(key));
      element.classList.toggle("outside", faulty.has(key));
      element.classList.toggle("selected", selected.has(key));
      return element;
    }));
  }

  /** Dashes from the selected vertices to the pointer, for what a click there would join. */
  drawBands(pixel?: Pixel): void {
    const { draft, selection: { vertices } } = this.#session;
    const ends = pixel && draft.mode === "hand" && !draft.pose && vertices.length <= 2 ? vertices : [];
    find("#bands").replaceChildren(
      ...ends.map((v) => shape("polyline", { points: `${this.spotOf(draft.points[v]).slice(0, 2)} ${pixel}` })),
    );
  }
}
