import { serveAside } from "../base/pool.ts";
import { encodeDiagram } from "../diagram/msd_file.ts";

serveAside(encodeDiagram);
