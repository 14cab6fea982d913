import { checkLimit, LIMITS } from "../base/limits.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { triangulatePolygon } from "../geometry/polygons.ts";
import type { Space } from "../repair/solidify.ts";

/** A file's vertices and triangles as they stand in it, not yet checked to be a solid. */
export interface ParsedMesh extends Mesh {
  warnings: string[];
  space?: Space;
}

/** Collects vertices and polygons. It grows with the data found, so a false count in a header allocates nothing. */
export class MeshBuilder {
  vertexCount = 0;
  readonly warnings: string[] = [];
  private positions = new Float64Array(3 * 256);
  private triangles = new Uint32Array(3 * 256);
  private used = 0;
  /** The offset and corner count of each polygon, which waits in its triangles' place until all vertices are known. */
  private readonly polygons: number[] = [];

  /** `place.where` names the file and the place being read, for refusals. */
  constructor(private readonly place: { readonly where: string }) {}

  addVertex(x: number, y: number, z: number): void {
    const at = 3 * this.vertexCount++;
    if (this.vertexCount > LIMITS.vertices) checkLimit(this.place.where, this.vertexCount, "vertices");
    if (at === this.positions.length) {
      const old = this.positions;
      (this.positions = new Float64Array(2 * at)).set(old);
    }
    this.positions[at] = x;
    this.positions[at + 1] = y;
    this.positions[at + 2] = z;
  }

  /** The first `count` corners. One or two corners make a null triangle, to be dropped and reported with the rest. */
  addFace(corners: ArrayLike<number>, count: number): void {
    if (count === 0) return;
    const end = this.used + 3 * Math.max(1, count - 2);
    if (count > LIMITS["corners in one polygon"]) checkLimit(this.place.where, count, "corners in one polygon");
    if (end > 3 * LIMITS.triangles) checkLimit(this.place.where, end / 3, "triangles");
    if (end > this.triangles.length) {
      const old = this.triangles;
      (this.triangles = new Uint32Array(2 * end)).set(old);
    }
    for (let k = 0; k < Math.max(3, count); k++) this.triangles[this.used + k] = corners[k % count];
    if (count > 3) this.polygons.push(this.used, count);
    this.used = end;
  }

  /** Triangle i of a strip has corners i, i + 1 and i + 2; every other one is turned. Null ones only join strips. */
  addStrip(strip: ArrayLike<number>): void {
    for (let i = 0; i + 2 < strip.length; i++) {
      const a = strip[i], b = strip[i + 1 + i % 2], c = strip[i + 2 - i % 2];
      if (a !== b && b !== c && c !== a) this.addFace([a, b, c], 3);
    }
  }

  finish(): ParsedMesh {
    const positions = this.positions.slice(0, 3 * this.vertexCount), triangles = this.triangles.slice(0, this.used);
    for (let i = 0; i < this.polygons.length; i += 2) {
      const at = this.polygons[i], ring = Array.from(triangles.subarray(at, at + this.polygons[i + 1]));
      triangles.set(triangulatePolygon(positions, ring), at);
    }
    return { positions, triangles, warnings: this.warnings };
  }
}
