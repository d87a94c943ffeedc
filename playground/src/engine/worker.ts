/** Runs the package on Pyodide, and answers the page's calls in order. */

import type * as Pyodide from "pyodide";
import packageUrl from "../../generated/cacrepl.zip?url";
import pythonUrl from "../../generated/python.zip?url";
import type { Report, Request, Runtime } from "../protocol.ts";

declare const RUNTIME: Runtime;

type Handle = (method: string, call: string) => string;

const SIGALRM = 14;
const TICK = 20; // milliseconds between two signals
const PATIENCE = 100; // milliseconds between two looks at the ticket
const READS_PER_CLOCK = 32; // Python reads the buffer far more often than is worth a look at the clock

const START = `
import signal, sys
sys.path.insert(0, "/app")
signal.signal(signal.SIGALRM, lambda *_: None)  # for a signal that comes just after a command has ended
from cacrepl.playground.workbench import Workbench
lambda cancelled, timeout: Workbench("/work", cancelled, timeout).handle
`;

let handle: Handle | undefined;
let ticket = "";
let nextLook = 0;

addEventListener("message", ({ data: request }: MessageEvent<Request>) => {
  if (request.kind === "start") {
    start(request.site, request.probe, request.timeout).catch(die);
  } else if (handle) {
    ticket = request.ticket;
    nextLook = performance.now() + PATIENCE;
    try {
      report({ kind: "reply", reply: handle(request.method, request.call) });
    } catch (error) {
      die(error);
    }
  }
});

function report(message: Report): void {
  postMessage(message);
}

function die(error: unknown): void {
  handle = undefined;
  report({ kind: "died", reason: String(error) });
}

async function start(site: string, probe: string, timeout: number): Promise<void> {
  const failure = watchDownloads();
  const indexURL = new URL(`${RUNTIME.folder}/`, site).href;
  const [pyodide, archive] = await Promise.race([
    failure,
    Promise.all([loadPython(indexURL), fetch(packageUrl).then((response) => response.arrayBuffer())]),
  ]);
  pyodide.unpackArchive(archive, "zip", { extractDir: "/app" });
  const makeHandle = pyodide.runPython(START) as (cancelled: () => boolean, timeout: number) => Handle;
  handle = makeHandle(() => isCancelled(probe), timeout);
  pyodide.setInterruptBuffer(alarmClock());
  report({ kind: "ready" });
}

async function loadPython(indexURL: string): Promise<Pyodide.PyodideInterface> {
  const { loadPyodide } = (await import(/* @vite-ignore */ `${indexURL}pyodide.js`)) as typeof Pyodide;
  return loadPyodide({ indexURL, stdLibURL: pythonUrl });
}

/** Pyodide tells neither its progress nor that a download has failed, so `fetch` is made to. */
function watchDownloads(): Promise<never> {
  const plainFetch = fetch;
  let loaded = 0;
  const count = (chunk: Uint8Array, output: TransformStreamDefaultController<Uint8Array>) => {
    loaded += chunk.length;
    report({ kind: "loading", fraction: Math.min(loaded / RUNTIME.bytes, 1) });
    output.enqueue(chunk);
  };
  const download = async (...request: Parameters<typeof fetch>) => {
    const response = await plainFetch(...request);
    if (!response.ok || !response.body) throw new Error(`${response.url} could not be loaded (${response.status})`);
    const content = await new Response(response.body.pipeThrough(new TransformStream({ transform: count }))).blob();
    // WebAssembly insists on its media type, which not every server sends.
    return new Response(content, { headers: { "Content-Type": "application/wasm" } });
  };
  return new Promise((_, reject) => {
    self.fetch = (...request) => {
      const response = download(...request);
      response.catch(reject);
      return response;
    };
  });
}

/** Shared memory would need special headers. Pyodide only reads element 0, so a getter serves as a timer. */
function alarmClock(): Int32Array {
  let reads = 0;
  let due = 0;
  const buffer = {
    get 0() {
      if (++reads % READS_PER_CLOCK || performance.now() < due) return 0;
      due = performance.now() + TICK;
      return SIGALRM;
    },
    set 0(_: number) {
      // Pyodide clears the element after each read.
    },
  };
  return buffer as unknown as Int32Array;
}

/** A busy worker gets no messages, but it can see that the page has revoked an address. */
function isCancelled(probe: string): boolean {
  if (performance.now() < nextLook) return false;
  const isRevoked = !isReadable(ticket) && isReadable(probe);
  nextLook = isRevoked ? 0 : performance.now() + PATIENCE;
  return isRevoked;
}

function isReadable(address: string): boolean {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", address, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}
