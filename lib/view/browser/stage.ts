/// <reference lib="dom" />
import { type Object3D, OrthographicCamera, Raycaster, Scene, Vector2 } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { fittingScale, type View } from "../drawing.ts";
import { Painter } from "./painter.ts";

/** A click may miss a thin stick by this many pixels, and the pointer may slip as far during it. */
const TOLERANCE = 6;

/** A large picture is drawn in squares of this many pixels, which every graphics card can hold. */
const TILE = 1024;

/** A still is drawn anew once its size has rested for this many milliseconds, since each drawing takes a context. */
const RESIZE_PAUSE = 150;

/** A part of the canvas, in CSS pixels. */
export interface Crop {
  x: number;
  y: number;
  width: number;
  height: number;
}

/**
 * A canvas with an orbiting camera. It draws only when something has changed. In a frame it is a still, which holds no
 * WebGL context and lets the notebook scroll, except from a press until the pointer leaves.
 */
export class Stage {
  readonly #scene = new Scene();
  readonly #camera = new OrthographicCamera(-1, 1, 1, -1, 0, 20);
  readonly #canvas: HTMLCanvasElement;
  readonly #painter = new Painter();
  readonly #controls: OrbitControls;
  readonly #view: View;
  #frame = 0;
  #resizing?: ReturnType<typeof setTimeout>;
  #isInUse = true;

  constructor(canvas: HTMLCanvasElement, view: View) {
    this.#canvas = canvas;
    this.#view = view;
    this.#camera.position.set(...view.eye).multiplyScalar(10);
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.addEventListener("change", (): void => this.#redraw());
    canvas.addEventListener("contextrestored", (): void => this.#redraw());
    new ResizeObserver((): void => this.#onResize()).observe(canvas);
    if (parent === window) return;
    this.#isInUse = this.#controls.enableZoom = false;
    document.documentElement.addEventListener("pointerdown", (): void => this.#use(true));
    document.documentElement.addEventListener("pointerleave", (): void => this.#use(false));
    addEventListener("blur", (): void => this.#use(false));
  }

  show(objects: readonly Object3D[]): void {
    this.#scene.clear();
    for (const object of objects) this.#scene.add(object);
    this.#redraw();
  }

  /** Draws now. Otherwise it waits for the browser's next frame, which never comes to a view that is off screen. */
  draw(): void {
    cancelAnimationFrame(this.#frame);
    const [width, height] = this.#pixels;
    if (width > 0 && height > 0) {
      const scale = 2 * fittingScale(this.#view, width, height), x = width / scale, y = height / scale;
      Object.assign(this.#camera, { left: -x, right: x, top: y, bottom: -y }).updateProjectionMatrix();
      const picture = this.#painter.paint(this.#scene, this.#camera, width, height);
      Object.assign(this.#canvas, { width, height }).getContext("2d")!.drawImage(picture, 0, 0);
    }
    if (!this.#isInUse) this.#painter.release();
  }

  resetView(): void {
    this.#controls.reset();
  }

  get whole(): Crop {
    return { x: 0, y: 0, width: this.#canvas.clientWidth, height: this.#canvas.clientHeight };
  }

  /** What is seen in a crop, which may reach beyond the canvas, at `scale` pixels to each of the page's. */
  snapshot({ x, y, width, height }: Crop, scale: number): OffscreenCanvas {
    const picture = new OffscreenCanvas(Math.round(scale * width), Math.round(scale * height));
    const whole = this.whole, side = TILE / scale;
    for (let top = 0; top < picture.height; top += TILE) {
      for (let left = 0; left < picture.width; left += TILE) {
        this.#camera.setViewOffset(whole.width, whole.height, x + left / scale, y + top / scale, side, side);
        picture.getContext("2d")!.drawImage(this.#painter.paint(this.#scene, this.#camera, TILE, TILE), left, top);
      }
    }
    this.#camera.clearViewOffset();
    this.#redraw();
    return picture;
  }

  /** Reports each click that was no drag, with the nearest of `targets()` under the pointer. */
  onPick(targets: () => Object3D[], listener: (hit: Object3D | undefined) => void): void {
    const pressed = new Vector2();
    this.#canvas.addEventListener("pointerdown", (event: PointerEvent): void => {
      pressed.set(event.offsetX, event.offsetY);
    });
    this.#canvas.addEventListener("click", (event: MouseEvent): void => {
      const at = new Vector2(event.offsetX, event.offsetY);
      if (at.distanceTo(pressed) <= TOLERANCE) listener(this.#objectNear(at, targets()));
    });
  }

  #objectNear(at: Vector2, targets: Object3D[]): Object3D | undefined {
    const { clientWidth, clientHeight } = this.#canvas, raycaster = new Raycaster(), tries = 24;
    // A sunflower spiral from the pointer outwards.
    for (let i = 0; i <= tries; i++) {
      const r = TOLERANCE * Math.sqrt(i / tries), x = at.x + r * Math.cos(2.4 * i), y = at.y + r * Math.sin(2.4 * i);
      raycaster.setFromCamera(new Vector2(2 * x / clientWidth - 1, 1 - 2 * y / clientHeight), this.#camera);
      const [hit] = raycaster.intersectObjects(targets).sort((a, b) =>
        (a.distance - a.object.userData.lift) - (b.distance - b.object.userData.lift)
      );
      if (hit) return hit.object;
    }
  }

  get #pixels(): number[] {
    return [this.#canvas.clientWidth, this.#canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
  }

  #use(isInUse: boolean): void {
    this.#isInUse = this.#controls.enableZoom = isInUse;
    if (!isInUse) this.#painter.release();
  }

  #onResize(): void {
    const [width, height] = this.#pixels;
    clearTimeout(this.#resizing);
    if (width === this.#canvas.width && height === this.#canvas.height) return;
    this.#resizing = setTimeout((): void => this.#redraw(), this.#isInUse ? 0 : RESIZE_PAUSE);
  }

  #redraw(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame((): void => this.draw());
  }
}
