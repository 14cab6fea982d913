/** Plain data, typed arrays among it, as bytes. */
import { Deserializer, Serializer } from "node:v8";

// Unlike `serialize`, the plain classes give each typed array back with a buffer of its own.
export function toBytes(value: unknown): Uint8Array {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return new Uint8Array(serializer.releaseBuffer());
}

export function fromBytes<T>(bytes: Uint8Array): T {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}
