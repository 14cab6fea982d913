/** Steps after the paper's rule, which put branches together into fewer parts. */
import { DisjointSets } from "../../geometry/disjoint_sets.ts";
import { type Branch, isSheet } from "./split_skeleton.ts";

export interface MergeOptions {
  /** Sheets that touch are one part, such as those of a palm with a slit. Default true. */
  joinSheets: boolean;
  /**
   * Curves are regrouped by thickness, into trunks with their stubs. One from a part to another then joins the smaller
   * sheet at its ends, as a slat joins its rail. Default true.
   */
  joinLinks: boolean;
  /** A part with no more than this share of the surface, from 0 to 1, joins its smallest neighbour. Default 0.01. */
  minShare: number;
}

/** Groups of branches, each named by its first. */
class Groups {
  private readonly sets: DisjointSets;
  readonly shares: number[];

  constructor(shares: readonly number[], private readonly joints: readonly number[][]) {
    this.sets = new DisjointSets(shares.length);
    this.shares = [...shares];
  }

  find(branch: number): number {
    return this.sets.find(branch);
  }

  join(a: number, b: number): void {
    const sum = this.shares[this.find(a)] + this.shares[this.find(b)];
    if (this.sets.union(a, b)) this.shares[this.find(a)] = sum;
  }

  /** The other groups at each joint of a group. */
  around(group: number): number[][] {
    return this.joints.map((joint) => joint.map((b) => this.find(b)))
      .filter((joint) => joint.includes(group)).map((joint) => joint.filter((other) => other !== group));
  }

  smallest(groups: readonly number[]): number | undefined {
    return groups.toSorted((a, b) => this.shares[a] - this.shares[b])[0];
  }
}

function joinLinks(groups: Groups, branches: readonly Branch[]): void {
  // Every curve chooses its sheet before any is joined, since a join changes which sheet is the smaller.
  const choices = branches.map((branch, b) => {
    if (isSheet(branch)) return undefined;
    const ends = groups.around(b);
    if (ends.length !== 2) return undefined;
    const [first, second] = ends.map((end) => end.filter((other) => isSheet(branches[other])));
    // A handle returns to the sheet that it left, and is no link.
    return first.some((sheet) => second.includes(sheet)) ? undefined : groups.smallest([...first, ...second]);
  });
  choices.forEach((sheet, b) => sheet !== undefined && groups.join(b, sheet));
}

function joinSmall(groups: Groups, minShare: number): void {
  const alone = new Set<number>(), all = groups.shares.map((_, b) => b);
  for (;;) {
    const least = groups.smallest(all.filter((b) => groups.find(b) === b && !alone.has(b)));
    if (least === undefined || groups.shares[least] > minShare) return;
    const neighbour = groups.smallest(groups.around(least).flat());
    if (neighbour === undefined) alone.add(least);
    else groups.join(least, neighbour);
  }
}

/** The part of each branch, numbered by falling share of the surface. `joints` lists the branches at each joint. */
export function mergeBranches(
  branches: readonly Branch[],
  joints: readonly number[][],
  shares: readonly number[],
  options: MergeOptions,
): number[] {
  const groups = new Groups(shares, joints);
  for (const joint of options.joinSheets ? joints : []) {
    const sheets = joint.filter((b) => isSheet(branches[b]));
    for (const sheet of sheets) groups.join(sheets[0], sheet);
  }
  if (options.joinLinks) joinLinks(groups, branches);
  joinSmall(groups, options.minShare);
  const roots = branches.map((_, b) => groups.find(b));
  const order = [...new Set(roots)].sort((a, b) => groups.shares[b] - groups.shares[a]);
  return roots.map((root) => order.indexOf(root));
}
