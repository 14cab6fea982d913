/** The XML of a 3MF package. */
import { SaxesParser, type SaxesTagNS } from "saxes";
import { FileError } from "../base/errors.ts";
import type { Checkpoint } from "../base/progress.ts";
import { noSuchVertex } from "../base/words.ts";
import type { Mesh } from "../geometry/mesh.ts";
import { type Affine, IDENTITY } from "./affine.ts";
import { printable, textOf } from "./encoding.ts";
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

export interface ModelObject {
  type: string;
  mesh?: Mesh;
  components: Reference[];
  hasSlices: boolean;
  /** Whether its mesh only stands in for the true shape. */
  isStandIn: boolean;
}

export interface Model {
  /** The length of its unit. */
  millimetres: number;
  objects: Map<string, ModelObject>;
  items: Reference[];
}

export type Tag = SaxesTagNS;

/** Reads the elements in the namespace of the root. Those of others are skipped, with all that they hold. */
export class XmlReader {
  // Some writers leave a prefix undeclared.
  private readonly parser = new SaxesParser({ xmlns: true, resolvePrefix: (prefix: string) => prefix });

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
    visit: { open: (tag: Tag) => void; close?: (tag: Tag) => void; foreign?: (tag: Tag) => void },
  ): Promise<void> {
    const text = textOf(bytes, this.label);
    let own: string | undefined, foreignDepth = 0;
    this.parser.on("opentag", (tag) => {
      own ??= tag.uri;
      if (foreignDepth === 0 && tag.uri === own) return visit.open(tag);
      foreignDepth++;
      visit.foreign?.(tag);
    });
    this.parser.on("closetag", (tag) => foreignDepth > 0 ? foreignDepth-- : visit.close?.(tag));
    for (let at = 0; at < text.length; at += CHUNK) {
      await checkpoint(at / text.length);
      this.parser.write(text.slice(at, at + CHUNK));
    }
    this.parser.close();
  }
}

export const valueOf = ({ attributes }: Tag, name: string): string | undefined => attributes[name]?.value.trim();

/** Whether a name is from one of 3MF's own extensions, or has an undeclared prefix. */
const isExtension = ({ uri, prefix }: { uri: string; prefix: string }): boolean =>
  uri === prefix || /3dmanufacturing|3mf/.test(uri);

const extensionValue = ({ attributes }: Tag, name: string): string | undefined =>
  Object.values(attributes).find((attribute) => attribute.local === name && isExtension(attribute))?.value.trim();

function numberOf(xml: XmlReader, text: string | undefined, what: string): number {
  const value = text ? Number(text) : NaN;
  return Number.isFinite(value) ? value : xml.fail(`expected ${what}, found "${printable(text ?? "", 30)}"`);
}

function referenceOf(xml: XmlReader, tag: Tag): Reference {
  const transform = valueOf(tag, "transform")?.split(/\s+/).map((word) => numberOf(xml, word, "a transform's number"));
  if (transform && transform.length !== 12) xml.fail(`a transform has 12 numbers, not ${transform.length}`);
  const id = valueOf(tag, "objectid") ?? xml.fail("objectid is missing");
  return { path: extensionValue(tag, "path"), id, transform: transform ?? IDENTITY };
}

function objectOf(tag: Tag): ModelObject {
  const resolution = extensionValue(tag, "meshresolution") ?? extensionValue(tag, "modelresolution") ?? "fullres";
  return {
    type: valueOf(tag, "type") ?? "model",
    components: [],
    hasSlices: extensionValue(tag, "slicestackid") !== undefined,
    isStandIn: resolution !== "fullres",
  };
}

/** Checks the root element, and gives its unit. */
function millimetresOf(xml: XmlReader, tag: Tag): number {
  const unit = valueOf(tag, "unit") ?? "millimeter";
  for (const prefix of valueOf(tag, "requiredextensions")?.match(/\S+/g) ?? []) {
    const address = tag.ns[prefix] ?? prefix;
    if (!HARMLESS.test(address)) xml.fail(`the extension ${printable(address, 90)} is not read; export plain meshes`);
  }
  return MILLIMETRES.get(unit.toLowerCase()) ?? xml.fail(`unknown unit "${printable(unit, 30)}"`);
}

export async function parseModel(bytes: Uint8Array, label: string, checkpoint: Checkpoint): Promise<Model> {
  const xml = new XmlReader(label), model: Model = { millimetres: 1, objects: new Map(), items: [] };
  let object: ModelObject | undefined, builder: MeshBuilder | undefined;
  const corner = (tag: Tag, name: string, count: number): number => {
    const index = numberOf(xml, valueOf(tag, name), "a vertex index");
    return Number.isInteger(index) && index >= 0 && index < count ? index : xml.fail(noSuchVertex(index, count, 0));
  };
  const coordinate = (tag: Tag, axis: string): number => numberOf(xml, valueOf(tag, axis), "a coordinate");
  const open = (tag: Tag): void => {
    const { local } = tag;
    if (local === "vertex") builder?.addVertex(coordinate(tag, "x"), coordinate(tag, "y"), coordinate(tag, "z"));
    else if (local === "triangle") {
      builder?.addFace(["v1", "v2", "v3"].map((name) => corner(tag, name, builder!.vertexCount)), 3);
    } else if (local === "model") model.millimetres = millimetresOf(xml, tag);
    else if (local === "mesh") builder = new MeshBuilder(xml);
    else if (local === "component") object?.components.push(referenceOf(xml, tag));
    else if (local === "item") model.items.push(referenceOf(xml, tag));
    else if (local === "object") {
      object = objectOf(tag);
      model.objects.set(valueOf(tag, "id") ?? xml.fail("an object has no id"), object);
    }
  };
  const close = ({ local }: Tag): void => {
    if (local !== "mesh" || !object) return;
    object.mesh = builder?.finish();
    builder = undefined;
  };
  const foreign = (tag: Tag): void => {
    if (tag.local === "beam" && isExtension(tag)) xml.fail("beam lattices are not read; export plain meshes");
  };
  await xml.read(bytes, checkpoint, { open, close, foreign });
  return model;
}
