/** One name and one colour for each method, in every table and plot. */

/** msd alone has a strong warm colour. Those that share a plot most often also differ in lightness. */
const METHODS: { code: string; name: string; colour: string; also?: string[] }[] = [
  { code: "msd", name: "MSD, ours", colour: "#d7261e", also: ["structure", "ours"] },
  { code: "msd-paper", name: "MSD, paper's method", colour: "#16425b", also: ["nelder-mead", "paper"] },
  { code: "msd-unrefined", name: "MSD, ours, unrefined", colour: "#f4a09a" },
  { code: "mat", name: "MAT", colour: "#4d4d4d" },
  { code: "matfp", name: "MATFP", colour: "#1f5fa8" },
  { code: "qmat", name: "Q-MAT", colour: "#62b5e5" },
  { code: "coverage-axis", name: "Coverage Axis", colour: "#1a9278" },
  { code: "coverage-axis-pp", name: "Coverage Axis++", colour: "#0b4f3f" },
  { code: "vmas", name: "VMAS", colour: "#b5569f" },
  { code: "sparse-coverage-axis", name: "sparse Coverage Axis", colour: "#8fd3c1" },
  { code: "ls", name: "LS", colour: "#8467b8" },
  { code: "coacd", name: "CoACD", colour: "#a88434" },
  { code: "vhacd", name: "V-HACD", colour: "#a6a6a6" },
  { code: "p2s-no-network", name: "P2S, no network", colour: "#9bbf3b" },
  { code: "greedy", name: "greedy", colour: "#e69f00" },
  { code: "simplified-mesh", name: "simplified mesh", colour: "#7f8fa6" },
  { code: "draco", name: "Draco", colour: "#4b2e83" },
];

/** For other series. None is near msd's. */
const OTHERS = "#0072b2 #e69f00 #009e73 #cc79a7 #56b4e9 #6b4fa0 #8c6d31 #555555 #9bbf3b #17becf".split(" ");

const plain = (name: unknown): string => String(name).toLowerCase().replace(/[^a-z0-9+]/g, "");

/** The name that the field knows a method by. A user's own method keeps its code. */
export const properName = (code: string): string => METHODS.find((method) => method.code === code)?.name ?? code;

/** A colour for each series: a method's own, under its code or its name, and for the rest the next that is free. */
export function seriesColours(series: readonly unknown[]): string[] {
  const own = series.map((given) =>
    METHODS.find(({ code, name, also = [] }) => [code, name, ...also].map(plain).includes(plain(given)))?.colour
  );
  const free = OTHERS.filter((colour) => !own.includes(colour));
  let used = 0;
  return own.map((colour) => colour ?? free[used++ % free.length]);
}
