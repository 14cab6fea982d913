/** The fewest sets that hold every point which any set holds. */
import { runAside } from "../../base/pool.ts";
import type { Random } from "../../base/random.ts";
import { type CoverProblem, shrinkCover } from "./cover_search.ts";

export interface Cover {
  /** Indices of sets. */
  picks: number[];
  /** No cover has fewer sets. */
  lowerBound: number;
  /** Whether the solver ran out of time, which makes the cover depend on the machine. */
  timedOut: boolean;
}

/** The problem on its maximal sets, and a small cover of it: where the solver starts. */
export interface CoverStart extends CoverProblem {
  /** The index that each set had in the whole problem. */
  sources: number[];
  picks: number[];
}

/** Takes the set with the most uncovered points until none is left, then drops those that later ones made needless. */
export function greedyCover({ pointCount, sets }: CoverProblem): number[] {
  const times = new Uint32Array(pointCount), picks: number[] = [];
  // Gains only fall, so a set waits under its last known gain, and is counted again when its turn comes.
  const byGain = Array.from({ length: pointCount + 1 }, (): number[] => []);
  sets.forEach((set, i) => byGain[set.length].push(i));
  for (let most = pointCount; most > 0; most--) {
    for (const i of byGain[most]) {
      let gain = 0;
      for (const p of sets[i]) gain += +(times[p] === 0);
      if (gain < most) byGain[gain].push(i);
      else {
        picks.push(i);
        for (const p of sets[i]) times[p]++;
      }
    }
  }
  return picks.filter((i) => {
    if (sets[i].some((p) => times[p] === 1)) return true;
    for (const p of sets[i]) times[p]--;
    return false;
  });
}

/** The sets that lie in no other. Some optimal cover has only these. */
export function maximalSets({ pointCount, sets }: CoverProblem): number[] {
  const holders = Array.from({ length: pointCount }, (): Uint8Array[] => []), kept: number[] = [];
  for (const i of [...sets.keys()].filter((i) => sets[i].length > 0).sort((a, b) => sets[b].length - sets[a].length)) {
    const set = sets[i], rarest = set.reduce((p, q) => holders[q].length < holders[p].length ? q : p);
    if (holders[rarest].some((bits) => set.every((p) => bits[p >> 3] >> (p & 7) & 1))) continue;
    const bits = new Uint8Array(Math.ceil(pointCount / 8));
    for (const p of set) {
      bits[p >> 3] |= 1 << (p & 7);
      holders[p].push(bits);
    }
    kept.push(i);
  }
  return kept;
}

export function startingCover(problem: CoverProblem, random: Random): CoverStart {
  const sources = maximalSets(problem), reduced = { ...problem, sets: sources.map((i) => problem.sets[i]) };
  return { ...reduced, sources, picks: shrinkCover(reduced, greedyCover(reduced), random) };
}

/** Solves the 0/1 program with HiGHS, within its limits. The picks are sets of the whole problem. */
export async function leastCover(start: CoverStart, signal?: AbortSignal): Promise<Cover> {
  const cover = await runAside<Cover>(new URL("./set_cover_worker.ts", import.meta.url), start, signal);
  return { ...cover, picks: cover.picks.map((i) => start.sources[i]) };
}
