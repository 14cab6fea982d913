import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readLabels } from "./label_file.ts";
import { testInFolder } from "./test_runs.ts";

async function read(folder: string, content: string | Uint8Array) {
  await Deno.writeFile(`${folder}/a.csv`, Buffer.from(content));
  return await readLabels(`${folder}/a.csv`, "element", ["v0", "e0_1"]);
}

testInFolder("labels read the same as people and spreadsheets save them", async (folder) => {
  const files = [
    'element,part\nv0,"Rücken, top"\ne0_1,2\n',
    '"Element";"PART"\r\n"e0_1";2,0\r\n"v0";"Rücken, top"\r\n;\r\n',
    "My chair\r\r part \tnote\telement\rRücken, top\t\tV0\r2.0\tx\te0_1",
    '# element,part\nv0,"Rücken, top"\ne0_1,2.000e+00\n',
    Buffer.from("\ufeffsep=;\nelement;part;\nv0;Rücken, top;\n\ne0_1;2;\n", "utf16le"),
  ];
  for (const file of files) assert.deepEqual(await read(folder, file), ["Rücken, top", "2"]);
});

testInFolder("labels that are missing, repeated or unclear are refused", async (folder) => {
  const cases = {
    "v0,1": /element e0_1 has no label/,
    "v0,1\ne0_1,": /element e0_1 has no label/,
    "v0,1\nv0,2\ne0_1,1": /row 3: element v0 is labelled twice/,
    "v0,1\nv7,2": /row 3: there is no element "v7"/,
    "v0,back, top\ne0_1,1": /row 2 has more cells/,
    'v0,"1\ne0_1,1': /row 2: quoted field unterminated/,
  };
  for (const [rows, cause] of Object.entries(cases)) await assert.rejects(read(folder, `element,part\n${rows}`), cause);
});
