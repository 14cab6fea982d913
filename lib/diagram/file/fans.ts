/** A stored point remembers no more of its triangles, which bounds the work for a vertex. */
const MOST_TRIANGLES = 12;
/** A point's row has how many numbers follow, and then those. */
const ROW = 1 + 2 * MOST_TRIANGLES;

/** For each stored point the two other corners of its triangles, in pairs. */
export class Fans {
  private rows = new Int32Array(ROW * 1024);

  add(a: number, b: number, c: number): void {
    while (ROW * a >= this.rows.length) this.rows = new Int32Array(this.rows.buffer.transfer(2 * this.rows.byteLength));
    const length = this.rows[ROW * a];
    if (length === 2 * MOST_TRIANGLES) return;
    this.rows[ROW * a + length + 1] = b;
    this.rows[ROW * a + length + 2] = c;
    this.rows[ROW * a] += 2;
  }

  /** Twice the number of a point's triangles. Point −1 has none. */
  lengthOf(a: number): number {
    return a >= 0 && ROW * a < this.rows.length ? this.rows[ROW * a] : 0;
  }

  corner(a: number, i: number): number {
    return this.rows[ROW * a + 1 + i];
  }
}
