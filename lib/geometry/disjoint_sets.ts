/** Union-find over 0 … size − 1. A set's root is its least member. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size);
    for (let i = 0; i < size; i++) this.parent[i] = i;
  }

  find(i: number): number {
    const parent = this.parent;
    while (parent[i] !== i) i = parent[i] = parent[parent[i]];
    return i;
  }

  /** Joins two sets, and tells whether they were apart. */
  union(i: number, j: number): boolean {
    const a = this.find(i), b = this.find(j);
    if (a !== b) this.parent[Math.max(a, b)] = Math.min(a, b);
    return a !== b;
  }
}
