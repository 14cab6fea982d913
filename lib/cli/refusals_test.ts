import { assertRefuses } from "./test_commands.ts";
import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { box } from "../geometry/test_shapes.ts";
import { objText } from "../io/test_files.ts";
import { assertRefusal, FIXTURE, MSD, namesIn, testInFolder } from "./test_runs.ts";

/**
 * Each command line, run beside the files, must be refused in one line and leave nothing behind. Those that start with
 * `msd` are run as a program, which must exit 2.
 */
function testRefusals(name: string, files: Record<string, string | Uint8Array>, cases: Record<string, RegExp>) {
  testInFolder(name, async (folder) => {
    for (const [file, content] of Object.entries({ "box.obj": objText(box()), ...files })) {
      await Deno.writeFile(`${folder}/${file}`, await new Blob([content as BlobPart]).bytes());
    }
    const before = namesIn(folder);
    for (const [line, cause] of Object.entries(cases)) {
      const words = line.split(" ");
      if (words[0] === "msd") await assertRefusal([...MSD, ...words.slice(1)], folder, cause);
      else await assertRefuses(words, folder, cause);
    }
    assert.deepEqual(namesIn(folder), before);
  });
}

testRefusals("a wrong command line is refused", {}, {
  "msd": /a command is missing/,
  "msd bild": /unknown command bild/,
  "msd build box.obj --out o --colour": /unknown option '--colour'; see msd build --help/,
  "build ./box.obj": /required option '--out <DIR>' not specified/,
  "build ./box.obj --out --repair": /--out needs DIR/,
  "demo --out=": /--out needs DIR/,
  "info": /missing required argument 'MESH'/,
  "info ./box.obj more": /too many arguments.*more/,
  "info ./box.obj --json=no": /unknown option '--json=no'/,
});

testRefusals("options out of range are refused", {}, {
  "build ./box.obj --out ./o --threads 0": /threads must be a whole number from 1 to 256, not 0/,
  "build ./box.obj --out ./o --seed -1": /seed must be .* not -1/,
  "build ./box.obj --out ./o --budget 2.5": /budget must be a whole number/,
  "build ./box.obj --out ./o --w ten": /--w needs a number, not ten/,
  "msd build box.obj --out o --search two\nlines": /search must be structure, greedy or nelder-mead/,
  "build ./box.obj --out ./o --budget 5 --tolerance 1": /not both/,
});

testRefusals("a missing or unusable mesh is refused", {
  "open.obj": objText({ ...box(), triangles: box().triangles.slice(12) }),
  "bad.obj": "v 0 0 0\nv 1 0 nan\n",
}, {
  "build ./none.obj --out ./o": /none\.obj: cannot read: no such file/,
  "info ./": /it is a folder/,
  "info ./bad.obj --json": /bad\.obj.*2/,
  "msd build open.obj --out o": /open\.obj: .*--repair/,
});

testRefusals("a medial axis that is missing, damaged or elsewhere is refused", {
  "far.ma": "2 1 0\nv 5 0 0 0.5\nv 6 0 0 0.5\ne 0 1\n",
  "short.ma": "2 1 0\nv 0 0 0 0.5\n",
}, {
  "build ./box.obj --out ./o --medial ./none.ma": /none\.ma: cannot read/,
  "build ./box.obj --out ./o --medial ./short.ma": /short\.ma/,
  "build ./box.obj --out ./o --medial ./far.ma --threads 1": /far\.ma: .*does not lie in the mesh: 2 of its 2 vertices/,
});

const fixture = Deno.readFileSync(FIXTURE);

testRefusals("a damaged or newer diagram is refused", {
  "cut.msd": fixture.slice(0, 1000),
  "new.msd": gzipSync(gunzipSync(fixture).toString().replace('"version":1', '"version":4')),
}, {
  "msd reconstruct cut.msd --out a.obj": /cut\.msd: damaged or cut short/,
  "skeleton ./new.msd --out ./a.obj": /new\.msd: format version 4 is newer/,
  "reconstruct ./box.obj --out ./a.obj": /box\.obj: not a \.msd file/,
});

// The mesh is missing too: the message shows that the output was checked first.
testRefusals("an output that cannot be written is refused before the work", { "a.msd": fixture }, {
  "build ./none.obj --out ./box.obj": /box\.obj.diagram\.msd: cannot write: a part of its path is not a folder/,
  "build ./none.obj --out ./box.obj/deep/er": /cannot write: a part of its path is not a folder/,
  "reconstruct ./a.msd --out ./box.obj/a.obj": /cannot write/,
  "reconstruct ./a.msd --out ./a.fbx": /a\.fbx: cannot write: the name must end in \.obj/,
  "skeleton ./a.msd --out ./a.stl": /a\.stl: cannot write: the name must end in/,
});

testInFolder("a folder in an output file's place is refused before the work", async (folder) => {
  await Deno.mkdir(`${folder}/o/view.html`, { recursive: true });
  await assertRefuses(["build", "./none.obj", "--out", "./o"], folder, /view\.html: cannot write: it is a folder/);
});

testInFolder("without Jupyter, notebook says what to install", async (folder) => {
  await assertRefusal([...MSD, "notebook"], folder, /jupyter is not on PATH; .*pip install/, { PATH: folder });
});

testRefusals("no command writes over an input, or over a file that is no result of its own", {
  "skeleton.obj": objText(box()),
  "c.glb": "",
  "bunny.obj": "mine",
  "d.obj": fixture,
}, {
  "msd build skeleton.obj --out .": /skeleton\.obj: cannot write: it is an input/,
  "baseline ls ./skeleton.obj --out ./": /it is an input/,
  "rig ./c.glb --out ./c.glb": /it is an input/,
  "rig ./box.obj --diagram ./c.glb --out ./c.glb": /it is an input/,
  "reconstruct ./d.obj --out ./d.obj": /it is an input/,
  "skeleton ./d.obj --out ./d.obj": /it is an input/,
  "build ./box.obj --out ./": /skeleton\.obj: cannot write: the file there is no result of msd build/,
});

testRefusals("the demo keeps a bunny of the user's", { "bunny.obj": "mine" }, { "demo --out ./": /another mesh/ });
