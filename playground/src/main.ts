/** Starts the worker, and connects the address, the buttons and the keys to the desk. */

import { attempt, byId, download, fill, onClick, tell } from "./dom.ts";
import { Engine } from "./engine/engine.ts";
import { Browser } from "./panels/browser.ts";
import { setUpFrame } from "./panels/frame.ts";
import { catalogue } from "./work/catalogue.ts";
import { Desk } from "./work/desk.ts";
import { LARGEST_TEXT, linkTo } from "./work/links.ts";
import { FIRST_ROUTE, forget } from "./work/sheets.ts";
import { onWriteElsewhere, read, unstoredKeys } from "./work/storage.ts";

const USUAL_TIMEOUT = 60; // seconds for one command

const engine = new Engine(timeout());
const desk = new Desk(engine);
const browser = new Browser((deleted) => {
  if (deleted === desk.sheet.route) attempt(() => goTo(FIRST_ROUTE));
});

function timeout(): number {
  const seconds = Number(new URLSearchParams(location.search).get("timeout") ?? USUAL_TIMEOUT);
  return seconds >= 0 && Number.isFinite(seconds) ? seconds : USUAL_TIMEOUT;
}

async function goTo(route: string): Promise<void> {
  history.replaceState(null, "", `#${route}`);
  await desk.visit(route);
}

/** If the address leads nowhere, the last sheet is opened in its place. */
async function followAddress(): Promise<void> {
  const last = read("route");
  const resume = () => goTo(typeof last === "string" ? last : FIRST_ROUTE).catch(() => goTo(FIRST_ROUTE));
  if (location.hash.length <= 1) return resume();
  await desk.visit(location.hash.slice(1)).catch(async (error: unknown) => {
    await resume();
    throw error;
  });
}

async function openFiles(files: File[]): Promise<void> {
  browser.close();
  for (const file of files) {
    if (file.size > LARGEST_TEXT) throw new Error(`\`${file.name}\` is too large for the playground`);
    desk.create(file.name, decoded(new Uint8Array(await file.arrayBuffer())));
  }
}

/** As the command line reads a file: UTF-16 by its mark, else UTF-8, else Windows-1252. */
function decoded(bytes: Uint8Array): string {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  try {
    return new TextDecoder(marked ?? "utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

async function share(): Promise<void> {
  const field = byId("link", HTMLInputElement);
  field.value = await linkTo(desk.sheet.text);
  byId("sharing", HTMLDialogElement).showModal();
  field.select();
}

async function copyLink(): Promise<void> {
  try {
    await navigator.clipboard.writeText(byId("link", HTMLInputElement).value);
    byId("sharing", HTMLDialogElement).close();
    tell("The link is copied");
  } catch {
    byId("link", HTMLInputElement).select(); // for the user's own keys, where the browser refuses
  }
}

async function restore(): Promise<void> {
  if (!confirm("Go back to the original? Your changes to it will be lost.")) return;
  forget(desk.sheet.route);
  await desk.visit(desk.sheet.route);
}

function startFile(): void {
  browser.close();
  desk.create("untitled", "");
}

function checkAgain(): void {
  if (engine.phase.name === "failed") engine.restart();
  desk.checker.checkAgain();
}

const picker = byId("picker", HTMLInputElement);
const save = () => download(desk.sheet.name, desk.sheet.text);
const stop = () => desk.checker.stop();

const BUTTONS: Record<string, () => unknown> = {
  stop,
  again: checkAgain,
  retry: checkAgain,
  share,
  "copy-link": copyLink,
  download: save,
  open: () => picker.click(),
  new: startFile,
  copy: () => desk.create(desk.sheet.kind === "library" ? `my_${desk.sheet.name}` : desk.sheet.name, desk.sheet.text),
  restore,
};

/** With Ctrl or Cmd. */
const KEYS: Record<string, () => unknown> = {
  Enter: checkAgain,
  ".": stop,
  s: save,
  o: () => picker.click(),
  k: () => browser.open(),
  j: () => (desk.prompt.hasFocus ? desk.editor.focus() : desk.prompt.focus()),
};

setUpFrame();
fill(byId("version"), catalogue.version);
for (const [id, act] of Object.entries(BUTTONS)) onClick(byId(id), act);
addEventListener("keydown", (event) => {
  const act = (event.ctrlKey || event.metaKey) && !event.altKey && !event.shiftKey && KEYS[event.key];
  if (!act) return;
  event.preventDefault();
  attempt(act);
});
picker.addEventListener("change", () => {
  const files = [...(picker.files ?? [])];
  picker.value = "";
  attempt(() => openFiles(files));
});
byId("name").addEventListener("change", () => desk.rename(byId("name", HTMLInputElement).value));
addEventListener("hashchange", () => attempt(followAddress));
addEventListener("beforeunload", (event) => {
  if (unstoredKeys().some((key) => key.includes("/"))) event.preventDefault();
});
// Otherwise the next key pressed here would overwrite what was typed in another tab.
onWriteElsewhere((key) => {
  if (key === desk.sheet.route) attempt(followAddress);
});
attempt(followAddress);
