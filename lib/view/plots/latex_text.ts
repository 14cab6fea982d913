/** Text as pdfLaTeX sets it, with no package. */

/** Each character with its formula, from pairs that are separated by spaces. */
const formulas = (pairs: string): Record<string, string> =>
  Object.fromEntries(pairs.trim().split(/\s+/).map((pair) => [pair[0], `$${pair.slice(1)}$`]));

const scripts = (mark: string, characters: string): string =>
  Array.from(characters, (character, i) => character + mark + "0123456789+-"[i]).join(" ");

/** What pdfLaTeX would obey, refuse, or set as another glyph. A bracket or star after `\\` would be read as its argument. */
const LATEX: Record<string, string> = {
  ...Object.fromEntries(Array.from("&%$#_{}", (character) => [character, `\\${character}`])),
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
  "†": "\\dag{}",
  "–": "--",
  ...formulas(String.raw`
    α\alpha β\beta γ\gamma δ\delta ε\epsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda μ\mu µ\mu
    ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ψ\psi ω\omega
    Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega
    ≤\le ≥\ge ≠\ne ≈\approx ∼\sim ≡\equiv ∝\propto ≪\ll ≫\gg −- ±\pm ∓\mp ×\times ⋅\cdot ∞\infty √\surd ∂\partial ∇\nabla
    ∑\sum ∏\prod ∫\int ∈\in ⊂\subset ∪\cup ∩\cap ∅\emptyset ‖\| ′' ″'' ℓ\ell →\to ←\gets ↔\leftrightarrow ⇒\Rightarrow
    ${scripts("_", "₀₁₂₃₄₅₆₇₈₉₊₋")} ${scripts("^", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻")}`),
  // These Greek capitals have no command, since they look like Latin ones.
  ...Object.fromEntries(Array.from("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", (letter, i) => [letter, "ABEZHIKMNOPTX"[i]])),
};

/** Composed first, since pdfLaTeX knows `é`, but not `e` with a combining accent. */
export const latexText = (text: string): string =>
  Array.from(text.normalize(), (character) => LATEX[character] ?? character).join("");
