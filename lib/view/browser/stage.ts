/// <reference lib="dom" />
import { type Object3D, OrthographicCamera, Raycaster, Scene, Vector2, WebGLRenderer } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { fittingScale, type View } from "../drawing.ts";

/** A click may miss a thin stick by this many pixels, and the pointer may slip as far during it. */
const SLACK = 6;

/** A large picture is drawn in squares of this many pixels, which every graphics card can hold. */
const TILE = 1024;

/** A part of the canvas, in CSS pixels. */
export interface Crop {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** A canvas with an orbiting camera. It draws only when something has changed. */
export class Stage {
  readonly #scene = new Scene();
  readonly #camera = new OrthographicCamera(-1, 1, 1, -1, 0, 20);
  readonly #canvas: HTMLCanvasElement;
  readonly #renderer: WebGLRenderer;
  readonly #controls: OrbitControls;
  readonly #view: View;
  #frame = 0;

  constructor(canvas: HTMLCanvasElement, view: View) {
    const context = canvas.getContext("webgl2", { antialias: true, alpha: true });
    if (!context) {
      throw new Error("This browser has no WebGL 2. Turn on hardware acceleration, or try another browser.");
    }
    this.#canvas = canvas;
    this.#view = view;
    this.#renderer = new WebGLRenderer({ canvas, context, alpha: true });
    this.#camera.position.set(...view.eye).multiplyScalar(10);
    this.#controls = new OrbitControls(this.#camera, canvas);
    this.#controls.addEventListener("change", (): void => this.#redraw());
    // Browsers take contexts away when a notebook holds many, and may hand them back.
    canvas.addEventListener("webglcontextrestored", (): void => this.#redraw());
    new ResizeObserver((): void => this.#fit()).observe(canvas);
  }

  show(objects: readonly Object3D[]): void {
    this.#scene.clear();
    for (const object of objects) this.#scene.add(object);
    this.#redraw();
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
    this.#renderer.setDrawingBufferSize(TILE, TILE, 1);
    for (let top = 0; top < picture.height; top += TILE) {
      for (let left = 0; left < picture.width; left += TILE) {
        this.#camera.setViewOffset(whole.width, whole.height, x + left / scale, y + top / scale, side, side);
        this.#renderer.render(this.#scene, this.#camera);
        picture.getContext("2d")!.drawImage(this.#canvas, left, top);
      }
    }
    this.#camera.clearViewOffset();
    this.#fit();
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
      if (at.distanceTo(pressed) <= SLACK) listener(this.#objectNear(at, targets()));
    });
  }

  #objectNear(at: Vector2, targets: Object3D[]): Object3D | undefined {
    const { clientWidth, clientHeight } = this.#canvas, raycaster = new Raycaster(), tries = 24;
    // A sunflower spiral from the pointer outwards.
    for (let i = 0; i <= tries; i++) {
      const r = SLACK * Math.sqrt(i / tries), x = at.x + r * Math.cos(2.4 * i), y = at.y + r * Math.sin(2.4 * i);
      raycaster.setFromCamera(new Vector2(2 * x / clientWidth - 1, 1 - 2 * y / clientHeight), this.#camera);
      const [hit] = raycaster.intersectObjects(targets).sort((a, b) =>
        (a.distance - a.object.userData.lift) - (b.distance - b.object.userData.lift)
      );
      if (hit) return hit.object;
    }
  }

  #fit(): void {
    const { clientWidth: width, clientHeight: height } = this.#canvas;
    if (width === 0 || height === 0) return;
    const scale = 2 * fittingScale(this.#view, width, height), x = width / scale, y = height / scale;
    Object.assign(this.#camera, { left: -x, right: x, top: y, bottom: -y }).updateProjectionMatrix();
    this.#renderer.setDrawingBufferSize(width, height, devicePixelRatio);
    this.#redraw();
  }

  #redraw(): void {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame((): void => this.#renderer.render(this.#scene, this.#camera));
  }
}
