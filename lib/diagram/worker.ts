import { ShapeError } from "../geometry/errors.ts";
import { type Reply, type Request, runTask, Workspace } from "./tasks.ts";

const port = self as unknown as { onmessage: (event: { data: Request }) => void; postMessage(reply: Reply): void };
let workspace: Workspace | undefined;

port.onmessage = ({ data }): void => {
  if ("shared" in data) workspace = new Workspace(data.shared);
  else {
    runTask(data.name, data.input, workspace)
      .then(
        (output) => port.postMessage({ output }),
        (error) => port.postMessage({ error, isShapeError: error instanceof ShapeError }),
      );
  }
};
