/** The XML of a 3MF package. */
import { SaxesParser } from "saxes";
import { FileError } from "../base/errors.ts";
import type { Checkpoint } from "../base/progress.ts";
import { noSuchVertex } from "../base/words.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { type Affine, IDENTITY } from "./affine.ts";
import { asciiCompatible, printable } from "./encoding.ts";
import { MeshBuilder } from "./mesh_builder.ts";

const MILLIMETRES = new Map(
  Object.entries({ micron: 0.001, millimeter: 1, centimeter: 10, inch: 25.4, foot: 304.8, meter: 1000 }),
);
/** Required extensions that leave the shape to the meshes. */
const HARMLESS = /\/(core|production|material|trianglesets|slice)\//;
const CHUNK = 1 << 18;

/** A build item or a component. */
export interface Reference {
  /** The part of the package that holds the object, if it is another. */
  path?: string;
  id: string;
  transform: Affine;
}

export interface Model {
  /** The length of its unit. */
  millimetres: number;
  objects: Map<string, { type: string; mesh?: Mesh; components: Reference[] }>;
  items: Reference[];
}

type Attributes = Record<string, string>;

const withoutPrefix = (name: string): string => name.slice(name.indexOf(":") + 1);

/** Reads XML as a stream, since a model may be longer than a string can be. Names come without their prefixes. */
export class XmlReader {
  private readonly parser = new SaxesParser();

  constructor(private readonly label: string) {
    this.parser.on(
      "error",
      ({ message }) => this.fail(`damaged XML (${printable(message.replace(/^[\d:]+ /, ""), 80)})`),
    );
  }

  get where(): string {
    return `${this.label}, line ${this.parser.line}`;
  }

  fail(cause: string): never {
    throw new FileError(`${this.where}: ${cause}`);
  }

  async read(
    bytes: Uint8Array,
    checkpoint: Checkpoint,
    open: (tag: string, attributes: Attributes) => void,
    close?: (tag: string) => void,
  ): Promise<void> {
    const text = asciiCompatible(bytes), decoder = new TextDecoder();
    this.parser.on("opentag", ({ name, attributes }) => open(withoutPrefix(name), attributes));
    this.parser.on("closetag", ({ name }) => close?.(withoutPrefix(name)));
    for (let at = 0; at < text.length; at += CHUNK) {
      await checkpoint(at / text.length);
      this.parser.write(decoder.decode(text.subarray(at, at + CHUNK), { stream: true }));
    }
    this.parser.close();
  }
}

function numberOf(xml: XmlReader, text: string | undefined, what: string): number {
  const value = text?.trim() ? Number(text) : NaN;
  return Number.isFinite(value) ? value : xml.fail(`expected ${what}, found "${printable(text ?? "", 30)}"`);
}

function referenceOf(xml: XmlReader, attributes: Attributes): Reference {
  const transform = attributes.transform?.trim().split(/\s+/).map((word) =>
    numberOf(xml, word, "a transform's number")
  );
  if (transform && transform.length !== 12) xml.fail(`a transform has 12 numbers, not ${transform.length}`);
  const path = Object.entries(attributes).find(([key]) => withoutPrefix(key) === "path")?.[1];
  return { path, id: attributes.objectid?.trim() ?? xml.fail("objectid is missing"), transform: transform ?? IDENTITY };
}

/** Checks the root element, and gives its unit. */
function millimetresOf(xml: XmlReader, attributes: Attributes): number {
  const { unit = "millimeter", requiredextensions = "" } = attributes;
  for (const prefix of requiredextensions.match(/\S+/g) ?? []) {
    const address = attributes[`xmlns:${prefix}`] ?? prefix;
    if (!HARMLESS.test(address)) xml.fail(`the extension ${printable(address, 90)} is not read; export plain meshes`);
  }
  return MILLIMETRES.get(unit.toLowerCase()) ?? xml.fail(`unknown unit "${printable(unit, 30)}"`);
}

export async function parseModel(bytes: Uint8Array, label: string, checkpoint: Checkpoint): Promise<Model> {
  const xml = new XmlReader(label), model: Model = { millimetres: 1, objects: new Map(), items: [] };
  let object: { type: string; mesh?: Mesh; components: Reference[] } | undefined, builder: MeshBuilder | undefined;
  const corner = (text: string, count: number): number => {
    const index = numberOf(xml, text, "a vertex index");
    return Number.isInteger(index) && index >= 0 && index < count ? index : xml.fail(noSuchVertex(index, count, 0));
  };
  const coordinate = (text: string): number => numberOf(xml, text, "a coordinate");
  const open = (tag: string, attributes: Attributes): void => {
    if (tag === "vertex") {
      builder?.addVertex(coordinate(attributes.x), coordinate(attributes.y), coordinate(attributes.z));
    } else if (tag === "triangle") {
      builder?.addFace(
        [attributes.v1, attributes.v2, attributes.v3].map((text) => corner(text, builder!.vertexCount)),
        3,
      );
    } else if (tag === "model") model.millimetres = millimetresOf(xml, attributes);
    else if (tag === "mesh") builder = new MeshBuilder(xml);
    else if (tag === "component") object?.components.push(referenceOf(xml, attributes));
    else if (tag === "item") model.items.push(referenceOf(xml, attributes));
    else if (tag === "beam") xml.fail("beam lattices are not read; export plain meshes");
    else if (tag === "object") {
      object = { type: attributes.type ?? "model", components: [] };
      model.objects.set(attributes.id?.trim() ?? xml.fail("an object has no id"), object);
    }
  };
  const close = (tag: string): void => {
    if (tag !== "mesh" || !object) return;
    object.mesh = builder?.finish();
    builder = undefined;
  };
  await xml.read(bytes, checkpoint, open, close);
  return model;
}
