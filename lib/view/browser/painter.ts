/// <reference lib="dom" />
import { type Camera, type Scene, WebGLRenderer } from "three";

function newRenderer(): WebGLRenderer {
  const canvas = document.createElement("canvas");
  const context = canvas.getContext("webgl2", { antialias: true, alpha: true });
  if (!context) {
    throw new Error("This browser has no WebGL 2. Turn on hardware acceleration, or try another browser.");
  }
  return new WebGLRenderer({ canvas, context, alpha: true });
}

/**
 * Renders off screen, for the caller to copy. Browsers allow about 16 WebGL contexts and blank the oldest, whereas a
 * copy lasts. So the context can be given back at any time, and the next picture takes a new one.
 */
export class Painter {
  #renderer?: WebGLRenderer = newRenderer();

  /** The picture must be copied at once. Its size is in device pixels. */
  paint(scene: Scene, camera: Camera, width: number, height: number): HTMLCanvasElement {
    if (this.#renderer?.getContext().isContextLost()) this.release();
    const renderer = this.#renderer ??= newRenderer(), canvas = renderer.domElement;
    if (canvas.width !== width || canvas.height !== height) renderer.setDrawingBufferSize(width, height, 1);
    renderer.render(scene, camera);
    return canvas;
  }

  release(): void {
    this.#renderer?.dispose();
    this.#renderer?.getContext().getExtension("WEBGL_lose_context")?.loseContext();
    this.#renderer = undefined;
  }
}
