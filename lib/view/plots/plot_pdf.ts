/** A figure as a PDF of its own size, with its lines as vectors and its font embedded. */
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import drawSvg from "svg-to-pdfkit";
import { FONT } from "../png.ts";
import { MILLIMETRES_PER_INCH, POINTS_PER_INCH, type PrintSize } from "../print_size.ts";
import { type Figure, layOut, svgOf } from "./plot.ts";

export async function plotPdf(figure: Figure, size: PrintSize): Promise<Uint8Array> {
  const layout = layOut(figure, size), width = size.width * POINTS_PER_INCH / MILLIMETRES_PER_INCH;
  const height = width * layout.height / layout.width;
  // With a fixed date, the same figure gives the same bytes.
  const info = { Title: figure.title, CreationDate: new Date(0) };
  const pdf = new PDFDocument({ size: [width, height], margin: 0, info });
  pdf.registerFont("text", FONT);
  drawSvg(pdf, svgOf(layout, width), 0, 0, { width, height, assumePt: true, fontCallback: () => "text" });
  pdf.end();
  return new Uint8Array(await buffer(pdf));
}
