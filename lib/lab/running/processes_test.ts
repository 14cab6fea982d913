import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { testInFolder } from "../../cli/test_runs.ts";
import { Processes } from "./processes.ts";

testInFolder("a process serves many tasks, and a crash, a hang or a fault costs only its own", async (folder) => {
  await Deno.writeTextFile(
    `${folder}/serve.ts`,
    `import { serveTasks } from "${import.meta.resolve("./task_process.ts")}";
    import { InputError } from "${import.meta.resolve("../../base/errors.ts")}";
    globalThis.InputError = InputError;
    await serveTasks(async (code, call) => eval(code));`,
  );
  await using processes = new Processes(pathToFileURL(`${folder}/serve.ts`));
  const run = (code: string, timeout = 60) => processes.run(code, { timeout }, (_, x) => 2 * Number(x));
  const pids = [(await run("Deno.pid")).answer];
  const isReplaced = async () => {
    pids.unshift((await run("Deno.pid")).answer);
    assert.equal(typeof pids[0], "number");
    return pids[0] !== pids[1];
  };
  assert.deepEqual(await run(`Deno.stdout.writeSync(Uint8Array.of(0, 255, 13)); call("twice", 21)`), { answer: 42 });
  assert.deepEqual(await run(`throw new InputError("no")`), { failure: "InputError: no" });
  assert.equal(await isReplaced(), false);
  for (
    const [code, failure, timeout] of [["Deno.exit(3)", /status 3/], ["for (;;);", /within/, 0.1], ["null.x", /Type/]]
  ) {
    assert.match((await run(code, timeout)).failure!, failure);
    assert.equal(await isReplaced(), true, code);
  }
});
