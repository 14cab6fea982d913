/** Numbers as messages give them. */

/** A count with commas between its thousands. `toLocaleString` would first load the locale, for 20 ms and more. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** `1 hole`, `1,200 holes`. */
export function counted(count: number, one: string, many: string = one + "s"): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

export const percent = (share: number): string => `${+(100 * share).toPrecision(share < 0.1 ? 2 : 3)}%`;

/** The cause to give for an index that names no vertex. */
export function noSuchVertex(index: number, vertexCount: number, base: 0 | 1): string {
  const range = vertexCount === 0 ? "there are no vertices" : `vertices run from ${base} to ${vertexCount - 1 + base}`;
  return `vertex index ${index} is out of range; ${range}`;
}
