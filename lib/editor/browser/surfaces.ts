/// <reference lib="dom" />
/** What WebGL draws: the see-through shape, its uncovered surface, and the primitives. */
import { type BufferGeometry, DoubleSide, FrontSide, Mesh, type Object3D, type ShaderMaterial } from "three";
import type { Simplex } from "../../geometry/medial_mesh.ts";
import { partGeometry, partMaterial } from "../../view/browser/materials.ts";
import { COLOURS, rampColour, type Rgb } from "../../view/palette.ts";
import type { Backdrop, Preview } from "../protocol.ts";

/** Primitives have cool colours, so that only uncovered surface is orange. */
const PRIMITIVE_RAMP: readonly Rgb[] = [[150, 214, 208], COLOURS.reconstruction, [184, 188, 240]];
/** Each shade is drawn this much further back than the last, or fits that nearly coincide would mottle each other. */
const SHADES = 7, SHADE_DEPTH = 4e-3;

/** For the viewer's vertex shader, with a shade of 1 where the surface is uncovered. */
const HIGHLIGHT_SHADER = `
  uniform float opacity, period;
  varying vec3 seenNormal;
  varying float seenShade;
  void main() {
    float light = 0.72 + 0.28 * abs(dot(normalize(seenNormal), vec3(-0.42, 0.56, 0.714)));
    // Hatched, so that it reads as a mark and not as the shape's own colour.
    float hatch = step(0.6, fract((gl_FragCoord.x - gl_FragCoord.y) / period));
    vec3 colour = mix(vec3(1.0, 0.72, 0.46), vec3(1.0, 0.54, 0.24), hatch);
    gl_FragColor = vec4(light * colour, opacity * smoothstep(0.35, 0.55, seenShade));
  }`;

/** The highlight is strong where the surface is visible, and shows faintly through everything. */
function highlight(geometry: BufferGeometry, isVisible: boolean): Mesh {
  // Lifted, since a coarse fit bulges a little through concave surface.
  const material = Object.assign(partMaterial([COLOURS.ghost], 0.01, 1), {
    fragmentShader: HIGHLIGHT_SHADER,
    side: isVisible ? FrontSide : DoubleSide,
    depthTest: isVisible,
  });
  material.uniforms.opacity = { value: isVisible ? 0.6 : 0.16 };
  material.uniforms.period = { value: 10 * devicePixelRatio };
  return Object.assign(new Mesh(geometry, material), { renderOrder: isVisible ? 2 : 1 });
}

export class Surfaces {
  readonly ghost: Mesh;
  readonly highlights: Object3D[];
  readonly #backdrop: Backdrop;
  /** The geometry splits vertices along creases. This has the backdrop's vertex for each of its own. */
  readonly #sources: Float32Array;
  readonly #materials = Array.from(
    { length: SHADES },
    (_, k) => partMaterial([rampColour(PRIMITIVE_RAMP, k / (SHADES - 1))], -SHADE_DEPTH * k, 0),
  );
  #primitives = new Map<string, Mesh>();

  constructor(backdrop: Backdrop) {
    const shades = Float32Array.from(backdrop.sampleOfVertex.keys());
    const geometry = partGeometry({ ...backdrop.surface, ramp: [], shades });
    this.#backdrop = backdrop;
    this.#sources = Float32Array.from(geometry.getAttribute("shade").array);
    this.ghost = new Mesh(geometry, partMaterial([COLOURS.ghost], -SHADE_DEPTH * SHADES, 1));
    this.highlights = [highlight(geometry, false), highlight(geometry, true)];
  }

  get primitives(): Mesh[] {
    return [...this.#primitives.values()];
  }

  #materialOf(element: Simplex): ShaderMaterial {
    return this.#materials[element.reduce((sum, v) => sum + 3 * v, element.length) % SHADES];
  }

  update({ primitives, uncovered }: Preview): void {
    const before = this.#primitives;
    this.#primitives = new Map(primitives.map(({ key, element, surface }) => {
      const mesh = before.get(key) ?? new Mesh(partGeometry({ ...surface!, ramp: [] }));
      return [key, Object.assign(mesh, { material: this.#materialOf(element) })];
    }));
    for (const [key, mesh] of before) if (!this.#primitives.has(key)) mesh.geometry.dispose();

    // A vertex takes its nearest sample's state, and every uncovered sample shows at some vertex.
    const { sampleOfVertex, vertexOfSample } = this.#backdrop, isOpen = new Uint8Array(vertexOfSample.length);
    for (const i of uncovered) isOpen[i] = 1;
    const shades = sampleOfVertex.map((i) => isOpen[i]), attribute = this.ghost.geometry.getAttribute("shade");
    for (const i of uncovered) shades[vertexOfSample[i]] = 1;
    attribute.array.set(this.#sources.map((v) => shades[v]));
    attribute.needsUpdate = true;
  }
}
