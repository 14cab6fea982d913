/**
 * The editor's server. Only this machine can reach it, and in a browser only its own page. The mesh and the calls also
 * need the id in the printed address, which another user of the machine cannot work out without the mesh.
 */
import { OptionError } from "../base/errors.ts";
import { checked, whole } from "../base/schema.ts";
import { isCall, runCall } from "./calls.ts";
import type { Editor } from "./editor.ts";
import { editorPage, type Page } from "./page.ts";

const LOOPBACK = "127.0.0.1";
export const MOST_REQUEST_BYTES = 2 ** 20;
const WRONG_ID = "this address is not for the mesh or diagram that is open; use the whole one that msd edit printed";

export interface Server extends AsyncDisposable {
  address: string;
}

const refuse = (status: number, why: string): Response => new Response(why, { status });

/** A foreign `Host` is a DNS rebinding attack, and a foreign `Origin` a call from another site's page. */
function isOwn({ headers }: Request, port: number): boolean {
  const host = headers.get("host"), origin = headers.get("origin");
  return [LOOPBACK, "localhost"].some((name) => host === new URL(`http://${name}:${port}`).host) &&
    (origin === null || origin === `http://${host}`);
}

/** Nothing if it is too long, whatever length it claimed. */
async function bodyOf({ body }: Request): Promise<string | undefined> {
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let length = 0;
  for await (const chunk of body?.values({ preventCancel: true }) ?? []) {
    if ((length += chunk.length) > MOST_REQUEST_BYTES) return undefined;
    chunks.push(chunk);
  }
  return await new Blob(chunks).text();
}

function fileAt(address: string, { files }: Page, { downloads }: Editor): Response {
  const file = files.get(address), download = downloads.get(address);
  if (file) return new Response(file.text, { headers: { "content-type": `${file.type}; charset=utf-8` } });
  if (!download) return refuse(404, "there is nothing at this address");
  return new Response(download as Uint8Array<ArrayBuffer>, { headers: { "content-type": "application/octet-stream" } });
}

export const checkPort = (port: number): number => checked(whole(0, 65_535), port, "the port");

function listen(port: number, handler: (request: Request) => Promise<Response>): Deno.HttpServer<Deno.NetAddr> {
  try {
    return Deno.serve({ hostname: LOOPBACK, port: checkPort(port), onListen: (): void => {} }, handler);
  } catch (cause) {
    if (!(cause instanceof Deno.errors.AddrInUse || cause instanceof Deno.errors.PermissionDenied)) throw cause;
    const why = cause instanceof Deno.errors.AddrInUse ? "in use" : "not open to this user";
    throw new OptionError(`port ${port} is ${why}; give another with --port`, { cause });
  }
}

/** Port 0 is any free one. `onFault` is called with errors that are not the user's; the server carries on after them. */
export async function serveEditor(editor: Editor, port: number, onFault: (error: unknown) => void): Promise<Server> {
  const page = await editorPage(editor.opening), closing = new AbortController();
  const answer = async (request: Request): Promise<Response> => {
    if (!isOwn(request, server.addr.port)) return refuse(403, "the editor answers only its own page");
    const { pathname, searchParams } = new URL(request.url);
    const [, id, name] = /^\/calls\/(\w+)\/(\w+)$/.exec(pathname) ?? [];
    if (pathname === "/opening" && searchParams.get("id") !== editor.opening.id) return refuse(403, WRONG_ID);
    if (request.method === "GET") return fileAt(pathname, page, editor);
    if (request.method !== "POST" || !isCall(name)) return refuse(405, "there is no such call");
    // A form on another site cannot send this type.
    if (request.headers.get("content-type") !== "application/json") return refuse(415, "a call must be JSON");
    if (id !== editor.opening.id) return refuse(409, WRONG_ID);
    const body = await bodyOf(request);
    if (body === undefined) return refuse(413, `a call may have at most ${MOST_REQUEST_BYTES} bytes`);
    return new Response(runCall(editor, name, body, closing.signal, onFault));
  };
  const server = listen(port, async (request): Promise<Response> => {
    const response = await answer(request);
    response.headers.set("content-security-policy", page.policy);
    response.headers.set("cross-origin-resource-policy", "same-origin");
    response.headers.set("x-content-type-options", "nosniff");
    response.headers.set("cache-control", "no-store");
    return response;
  });
  return {
    address: `http://${server.addr.hostname}:${server.addr.port}/?id=${editor.opening.id}`,
    [Symbol.asyncDispose](): Promise<void> {
      closing.abort();
      return server.shutdown();
    },
  };
}
