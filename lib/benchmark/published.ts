import figures from "../../data/published.json" with { type: "json" };

export interface PublishedMethod {
  name: string;
  /** Our method that it stands beside. */
  beside?: string;
  figures: Record<string, { min?: number; max?: number; mean: number } | undefined>;
}

/** The paper's own figures. They are only ever shown, never aggregated with measured ones. */
export const PUBLISHED: {
  source: string;
  note: string;
  gridSeconds: Record<string, number>;
  methods: PublishedMethod[];
} = figures;

export const publishedBeside = (method: string): PublishedMethod | undefined =>
  PUBLISHED.methods.find(({ beside }) => beside === method);
