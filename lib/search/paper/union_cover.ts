/**
 * The samples that no primitive of a skeleton covers. A sample needs only one primitive, so each is asked only about
 * the samples that the others have left, and is not even fitted until it sees one. Answers are remembered, so moving
 * one site costs little more than the surface that depended on it.
 */
import type { Contact } from "../../primitives/contact.ts";
import type { Element } from "../../primitives/element.ts";
import type { Coverage } from "../coverage.ts";
import { BLOCK } from "../samples.ts";

/** A set of samples: a word for each block, and in it a bit for each sample. */
type SampleSet = Int32Array;

/** What is known of one element's primitive. */
interface Answers {
  element: Element;
  asked: SampleSet;
  covered: SampleSet;
  contact?: Contact;
}

/** Enough for the skeletons of a whole simplex, at some 50 kB a fit. */
const REMEMBERED_PRIMITIVES = 1000;

const lowestBit = (word: number): number => 31 - Math.clz32(word & -word);

export class UnionCover {
  /** By the element's corners, the latest used last. */
  private readonly known = new Map<string, Answers>();
  private readonly all: SampleSet;

  constructor(private readonly coverage: Coverage) {
    const count = coverage.samples.areas.length;
    this.all = new Int32Array(Math.ceil(count / BLOCK));
    for (let i = 0; i < count; i++) this.all[Math.floor(i / BLOCK)] |= 1 << i % BLOCK;
  }

  private answersOf(element: Element): Answers {
    const { known, all: { length } } = this, key = element.corners.join();
    const answers = known.get(key) ?? { element, asked: new Int32Array(length), covered: new Int32Array(length) };
    known.delete(key);
    known.set(key, answers);
    if (known.size > REMEMBERED_PRIMITIVES) known.delete(known.keys().next().value!);
    return answers;
  }

  /** Asks a primitive about the open samples that are new to it, and closes those that it covers. */
  private ask(answers: Answers, open: SampleSet): void {
    const { coverage } = this, { element, asked, covered } = answers, range = coverage.rangeOf(element);
    for (let block = 0; block < open.length; block++) {
      const questions = open[block] & ~asked[block];
      if (questions === 0) continue;
      if (!coverage.isBlockWithin(range, element, block)) {
        asked[block] = ~0;
        continue;
      }
      for (let left = questions; left !== 0; left &= left - 1) {
        const bit = lowestBit(left), i = BLOCK * block + bit;
        if (!coverage.sees(element, i)) continue;
        answers.contact ??= coverage.contactOf(element);
        if (coverage.touches(answers.contact, i)) covered[block] |= 1 << bit;
      }
      asked[block] |= questions;
      open[block] &= ~covered[block];
    }
  }

  uncovered(elements: readonly Element[]): number[] {
    const open = this.all.slice(), primitives = elements.map((element) => this.answersOf(element));
    for (const { covered } of primitives) {
      for (let block = 0; block < open.length; block++) open[block] &= ~covered[block];
    }
    // Those already fitted go first. Then slabs and cones, which leave their corners' spheres little to do.
    primitives.sort((a, b) => +!a.contact - +!b.contact || b.element.radii.length - a.element.radii.length);
    for (const answers of primitives) this.ask(answers, open);
    const uncovered: number[] = [];
    open.forEach((word, block) => {
      for (let left = word; left !== 0; left &= left - 1) uncovered.push(BLOCK * block + lowestBit(left));
    });
    return uncovered;
  }
}
