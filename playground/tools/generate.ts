/** Fills generated/ with Pyodide, and with what Pyodide makes of the package. So a build needs no Python. */

import { copyFileSync, mkdirSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { loadPyodide, version } from "pyodide";
import type { Runtime } from "../src/protocol.ts";

const PLAYGROUND = fileURLToPath(new URL("..", import.meta.url));
const PYODIDE = join(PLAYGROUND, "node_modules/pyodide");
const GENERATED = join(PLAYGROUND, "generated");
const FONTS = ["@fontsource-variable/inter", "@fontsource/dejavu-mono"];

const BUNDLE = `
import sys
sys.path.insert(0, "/checkout")
from cacrepl.playground.bundle import write_site_files
library = next(entry for entry in sys.path if entry.endswith(".zip"))
write_site_files("/checkout/playground/examples", library, "/checkout/playground/generated")
`;

export async function generate(): Promise<Runtime> {
  const folder = `pyodide-${version}`;
  const target = join(GENERATED, "public", folder);
  rmSync(GENERATED, { recursive: true, force: true });
  mkdirSync(target, { recursive: true });
  for (const name of ["pyodide.asm.js", "pyodide.asm.wasm", "pyodide-lock.json"]) {
    copyFileSync(join(PYODIDE, name), join(target, name));
  }
  // Not every server knows that .mjs is JavaScript.
  copyFileSync(join(PYODIDE, "pyodide.mjs"), join(target, "pyodide.js"));
  mkdirSync(join(GENERATED, "public/licenses"));
  for (const font of FONTS) {
    copyFileSync(
      join(PLAYGROUND, "node_modules", font, "LICENSE"),
      join(GENERATED, `public/licenses/${basename(font)}.txt`),
    );
  }

  const pyodide = await loadPyodide({ indexURL: PYODIDE });
  pyodide.mountNodeFS("/checkout", join(PLAYGROUND, ".."));
  pyodide.runPython(BUNDLE);

  const large = [join(target, "pyodide.asm.wasm"), join(GENERATED, "python.zip"), join(GENERATED, "cacrepl.zip")];
  return { folder, bytes: large.reduce((sum, file) => sum + statSync(file).size, 0) };
}
