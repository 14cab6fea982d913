import { serveAside } from "../base/pool.ts";
import { viewerParts } from "./viewer_parts.ts";

serveAside(viewerParts);
