/** A sheet is whatever the editor can hold. Its route is both its address and its key in the storage. */

import { catalogue, type Exercise, type Lesson, type Part } from "./catalogue.ts";
import { LINK, textOf } from "./links.ts";
import { keys, read, write } from "./storage.ts";

const SUFFIX = ".cac";

export interface Course {
  part: number; // the last one shown
  skipped: number[];
}

/** The part of a sheet that is stored. */
interface Work {
  name: string;
  text: string;
  trail: string[]; // of the prompt
  course?: Course;
}

export interface Sheet extends Work {
  route: string;
  kind: "file" | "lesson" | "example" | "library" | "link";
  lesson?: Lesson;
}

export const FIRST_ROUTE = `example/${catalogue.examples[0]?.name ?? ""}`;

export async function sheetAt(route: string): Promise<Sheet> {
  if (route.startsWith(LINK)) return { route, kind: "link", name: "shared.cac", text: await textOf(route), trail: [] };
  const sheet = route.startsWith("file/") ? ownFile(route) : shipped(route);
  if (!sheet) throw new Error("there is nothing at this address. To pass a file on, use Share");
  const work = stored(route);
  return sheet.kind === "library" ? { ...sheet, trail: work?.trail ?? [] } : { ...sheet, ...work };
}

/** Nothing is stored for a sheet that is as it was shipped, so that a newer site can change it. */
export function keep(sheet: Sheet): boolean {
  const original = shipped(sheet.route);
  const isOriginal = original && JSON.stringify(workOf(original)) === JSON.stringify(workOf(sheet));
  return write(sheet.route, isOriginal ? null : workOf(sheet));
}

function workOf({ kind, name, text, trail, course }: Sheet): Work {
  return { name, text: kind === "library" ? "" : text, trail, course };
}

export function forget(route: string): void {
  write(route, null);
}

export function isKept(route: string): boolean {
  return stored(route) !== null;
}

export function savedCourse(route: string): Course | undefined {
  return stored(route)?.course;
}

export function ownFiles(): Sheet[] {
  const files = keys().flatMap((key) => (key.startsWith("file/") ? (ownFile(key) ?? []) : []));
  return files.sort((left, right) => left.name.localeCompare(right.name));
}

/** It takes the place of nothing. */
export function newFile(name: string, text: string): Sheet {
  const random = Array.from(crypto.getRandomValues(new Uint32Array(2)), (part) => part.toString(36)).join("");
  return { route: `file/${random}`, kind: "file", name: freeName(name), text, trail: [] };
}

/** Like `wanted`, but fit for `import`, and that of no other file and no module of the library. */
export function freeName(wanted: string, ownRoute = ""): string {
  const others = ownFiles().filter(({ route }) => route !== ownRoute);
  const taken = [...others.map(({ name }) => name), ...catalogue.library.map(({ name }) => name + SUFFIX)];
  const bare = wanted.trim().replace(/\.cac$/i, "");
  const cleaned = bare.replace(/[^\p{L}\p{N}_'-]+/gu, "_");
  const stem = Array.from(cleaned).slice(0, 60).join("") || "untitled";
  let name = stem + SUFFIX;
  for (let number = 2; taken.includes(name); number++) name = `${stem}_${number}${SUFFIX}`;
  return name;
}

export function exerciseMarker({ name }: Exercise): string {
  return `// Exercise: ${name}\n`;
}

/** What a part of a lesson adds to the editor. */
export function startOf(part: Part): string {
  return part.kind === "example" ? part.code : exerciseMarker(part) + (part.start && `${part.start}\n  `);
}

function ownFile(route: string): Sheet | null {
  const work = stored(route);
  return work && { ...work, route, kind: "file" };
}

function shipped(route: string): Sheet | null {
  const [kind, name] = route.split("/");
  const common = { route, name: `${name ?? ""}${SUFFIX}`, trail: [] };
  if (kind === "lesson") {
    const lesson = catalogue.lessons.find((it) => it.name === name);
    const first = lesson?.parts[0];
    return first ? { ...common, kind, lesson, text: startOf(first), course: { part: 0, skipped: [] } } : null;
  }
  if (kind !== "example" && kind !== "library") return null;
  const source = (kind === "example" ? catalogue.examples : catalogue.library).find((it) => it.name === name);
  return source ? { ...common, kind, text: source.text } : null;
}

function stored(route: string): Work | null {
  const work = read(route) as Partial<Work> | null;
  if (typeof work?.name !== "string" || typeof work.text !== "string") return null;
  return { trail: [], ...work, name: work.name, text: work.text };
}
