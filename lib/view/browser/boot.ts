/// <reference lib="dom" />
// Unpacks the page's modules and runs the first. A classic script, since an import map must precede every module.

async function startModules(): Promise<void> {
  const packed = Uint8Array.from(atob(document.getElementById("modules")!.textContent!), (c) => c.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const sources: Record<string, string> = await new Response(stream).json();
  const imports: Record<string, string> = {};
  for (const [name, source] of Object.entries(sources)) {
    imports[name] = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
  }
  const map = document.createElement("script");
  map.type = "importmap";
  map.textContent = JSON.stringify({ imports });
  document.head.append(map);
  await import(Object.keys(imports)[0]);
}

startModules().catch((error: Error): void => {
  document.getElementById("status")!.textContent = `The 3D view could not start. ${error.message}`;
});
