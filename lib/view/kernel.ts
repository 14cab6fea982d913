export function inKernel(): boolean {
  try {
    return typeof Deno.jupyter.display === "function";
  } catch {
    // Outside the kernel, merely reading `Deno.jupyter` throws.
    return false;
  }
}

/** `MSD_STILLS=1` keeps live views out of a notebook that is to be saved. */
export const stillsOnly = (): boolean => Deno.env.get("MSD_STILLS") === "1";

export type Bundle = Record<string, string>;

/** Sends one output to the notebook. Outside a Jupyter kernel it prints the text, and does not make the bundle. */
export async function emit(text: string, bundle: () => Bundle | Promise<Bundle>): Promise<void> {
  if (!inKernel()) return console.log(text);
  await Deno.jupyter.display(await bundle(), { raw: true });
  // The kernel can report idle before the output has left, and nbconvert then drops the output.
  await new Promise((resolve) => setTimeout(resolve, 20));
}
