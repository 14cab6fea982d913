/// <reference lib="dom" />
import { BufferAttribute, BufferGeometry, DataTexture, DoubleSide, LinearFilter, ShaderMaterial } from "three";
import type { Part } from "../drawing.ts";
import { withNormals } from "../normals.ts";
import { brightness, ghostOpacity, rampColour, type Rgb } from "../palette.ts";

const TABLE_SIZE = 128;

const VERTEX_SHADER = `
  uniform float lift;
  attribute float shade;
  varying vec3 seenNormal;
  varying float seenShade;
  void main() {
    seenNormal = normalMatrix * normal;
    seenShade = shade;
    gl_Position = projectionMatrix * (modelViewMatrix * vec4(position, 1.0) + vec4(0.0, 0.0, lift, 0.0));
  }`;

const FRAGMENT_SHADER = `
  uniform sampler2D ramp, light;
  uniform float density;
  uniform vec4 paint;
  varying vec3 seenNormal;
  varying float seenShade;
  void main() {
    vec3 n = normalize(gl_FrontFacing ? seenNormal : -seenNormal);
    vec3 colour = mix(texture2D(ramp, vec2(seenShade, 0.5)).rgb, paint.rgb, paint.a);
    vec4 lit = texture2D(light, 0.5 + 0.5 * n.xy);
    gl_FragColor = density > 0.0 ? vec4(colour, min(1.0, density * lit.g)) : vec4(lit.r * colour, 1.0);
  }`;

/** Brightness in red and see-through opacity in green, looked up by the normal's x and y: the stills' own light. */
const LIGHT = table(TABLE_SIZE, (u: number, v: number): Rgb => {
  const x = 2 * u - 1, y = 2 * v - 1, z = Math.sqrt(Math.max(0, 1 - x * x - y * y));
  return [255 * brightness(x, y, z), 255 * ghostOpacity(z), 0];
});

export function partGeometry(part: Part): BufferGeometry {
  const { positions, normals, triangles, shades } = withNormals(part);
  return new BufferGeometry()
    .setAttribute("position", new BufferAttribute(positions, 3))
    .setAttribute("normal", new BufferAttribute(normals, 3))
    .setAttribute("shade", new BufferAttribute(shades ?? new Float32Array(positions.length / 3), 1))
    .setIndex(new BufferAttribute(triangles, 1));
}

/** Solid at `density` 0; otherwise see-through, and that many times as dense as the stills' ghost. */
export function partMaterial(ramp: readonly Rgb[], lift: number, density: number): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: VERTEX_SHADER,
    fragmentShader: FRAGMENT_SHADER,
    uniforms: {
      ramp: { value: table(1, (u: number): Rgb => rampColour(ramp, u)) },
      light: { value: LIGHT },
      lift: { value: lift },
      paint: { value: [0, 0, 0, 0] },
      density: { value: density },
    },
    side: DoubleSide,
    transparent: density > 0,
    depthWrite: density === 0,
  });
}

/** Paints a part over in one colour, or with none gives it its own again. */
export function paintOver(material: ShaderMaterial, colour: Rgb | undefined): void {
  material.uniforms.paint.value = colour ? [...colour.map((channel) => channel / 255), 1] : [0, 0, 0, 0];
}

/** A texture of `colourAt` over the unit square. */
function table(rows: number, colourAt: (u: number, v: number) => Rgb): DataTexture {
  const data = new Uint8ClampedArray(4 * TABLE_SIZE * rows);
  for (let i = 0; i < TABLE_SIZE * rows; i++) {
    data.set([...colourAt((i % TABLE_SIZE + 0.5) / TABLE_SIZE, (Math.floor(i / TABLE_SIZE) + 0.5) / rows), 255], 4 * i);
  }
  const texture = new DataTexture(new Uint8Array(data.buffer), TABLE_SIZE, rows);
  texture.magFilter = texture.minFilter = LinearFilter;
  texture.needsUpdate = true;
  return texture;
}
