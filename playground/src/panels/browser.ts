/** The dialog that lists the lessons, the examples, the library and the user's files. */

import { button, byId, type Child, counted, fill, make, onClick, prose } from "../dom.ts";
import { catalogue, type Lesson } from "../work/catalogue.ts";
import { forget, ownFiles, savedCourse, type Sheet } from "../work/sheets.ts";

interface Entry {
  route: string;
  title: string;
  summary: string;
  text: string; // searched too
  badge?: string;
  file?: Sheet;
}

const SHELVES = {
  lesson: () => catalogue.lessons.map(lessonEntry),
  example: () => catalogue.examples.map((example) => ({ ...example, route: `example/${example.name}` })),
  library: () => catalogue.library.map((module) => ({ ...module, route: `library/${module.name}` })),
  file: () => ownFiles().map(fileEntry),
} satisfies Record<string, () => Entry[]>;

type Shelf = keyof typeof SHELVES;

export class Browser {
  readonly #dialog = byId("browser", HTMLDialogElement);
  readonly #search = byId("search", HTMLInputElement);
  #shelf: Shelf = "lesson";

  constructor(private readonly deleted: (route: string) => void) {
    for (const opener of document.querySelectorAll<HTMLElement>("[data-shelf]")) {
      onClick(opener, () => this.open(opener.dataset.shelf as Shelf));
    }
    this.#search.addEventListener("input", () => this.#list());
    this.#search.addEventListener("keydown", ({ key }) => {
      if (key === "Enter") byId("entries").querySelector("a")?.click();
    });
  }

  open(shelf = this.#shelf): void {
    this.#shelf = shelf;
    this.#search.value = "";
    for (const tab of this.#dialog.querySelectorAll<HTMLElement>("[data-shelf]")) {
      tab.ariaPressed = String(tab.dataset.shelf === shelf);
    }
    this.#list();
    if (!this.#dialog.open) this.#dialog.showModal();
    this.#search.focus();
  }

  close(): void {
    this.#dialog.close();
  }

  /** Those whose title has the word come first. */
  #list(): void {
    const wanted = this.#search.value.trim().toLowerCase();
    const has = (text: string) => text.toLowerCase().includes(wanted);
    const entries: Entry[] = SHELVES[this.#shelf]();
    const found = new Set([...entries.filter((it) => has(it.title)), ...entries.filter((it) => has(it.text))]);
    const nothing = wanted ? "Nothing here holds that." : "No files yet. Those you make or open are kept here.";
    const list = byId("entries");
    list.dataset.kind = this.#shelf;
    fill(list, ...[...found].map((entry) => this.#item(entry)), found.size === 0 && make("li", "empty", nothing));
    list.scrollTop = 0;
  }

  #item({ route, title, summary, badge, file }: Entry): Child {
    const heading = make("strong", "", ...prose(title));
    const link = make("a", "", heading, make("span", "summary", ...prose(summary)));
    link.href = `#${route}`;
    onClick(link, () => this.close());
    if (badge) heading.append(make("span", "badge", badge));
    return make("li", "", link, file ? button("quiet", () => this.#delete(file), "Delete") : null);
  }

  #delete({ route, name }: Sheet): void {
    if (!confirm(`Delete ${name}? This cannot be undone.`)) return;
    forget(route);
    this.#list();
    this.deleted(route);
  }
}

function lessonEntry({ name, title, parts }: Lesson, index: number): Entry {
  const route = `lesson/${name}`;
  const exercises = parts.filter(({ kind }) => kind === "exercise").length;
  const reached = savedCourse(route)?.part ?? 0;
  return {
    route,
    title: `${index + 1}. ${title}`,
    summary: `${counted(parts.length, "part")}, ${counted(exercises, "exercise")}`,
    text: parts.map(({ text }) => text).join(" "),
    badge: reached >= parts.length ? "done" : reached ? `at part ${reached + 1}` : "",
  };
}

function fileEntry(file: Sheet): Entry {
  const { route, name, text } = file;
  return { route, title: name, summary: counted(text.split("\n").length, "line"), text, file };
}
