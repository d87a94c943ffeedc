/** The open sheet: loading it into the panels, and keeping what the user does to it. */

import { byId, columnsOf, fill, tell } from "../dom.ts";
import { Editor } from "../editor/editor.ts";
import { Checker } from "../engine/checker.ts";
import type { Engine } from "../engine/engine.ts";
import { offsetOf, positionAt } from "../engine/places.ts";
import { showGoals } from "../panels/goals.ts";
import { LessonPanel } from "../panels/lesson.ts";
import { Prompt } from "../panels/prompt.ts";
import { Results } from "../panels/results.ts";
import { showStatus } from "../panels/status.ts";
import type { Position } from "../protocol.ts";
import { freeName, isKept, keep, newFile, ownFiles, type Sheet, sheetAt } from "./sheets.ts";
import { write } from "./storage.ts";

const REDRAW = 80; // milliseconds between two redraws while commands are checked
const KINDS = { file: "My file", lesson: "Lesson", example: "Example", library: "Library", link: "From a link" };

export class Desk {
  sheet = newFile("", "");
  readonly checker: Checker;
  readonly editor: Editor;
  readonly prompt: Prompt;
  readonly #results: Results;
  #lesson: LessonPanel | null = null;
  #redraw = 0;
  #goalsAsked = 0;
  #visits = 0;

  constructor(private readonly engine: Engine) {
    this.checker = new Checker(engine);
    this.editor = new Editor(byId("editor"), this.checker, {
      edited: (text) => this.#change({ text: text.toString() }),
      moved: () => this.#followCursor(),
      visit: (file, inLibrary, at) => void this.#visitDefinition(file, inLibrary, at),
    });
    this.prompt = new Prompt(this.checker, {
      trailed: (trail) => this.#change({ trail }),
      busy: () => this.#showStatus(),
    });
    this.#results = new Results(this.checker, this.editor);
    engine.onPhase = () => this.#showStatus();
    this.checker.onChange = () => {
      this.#redraw ||= window.setTimeout(() => this.#showProgress(), REDRAW);
      if (!this.checker.isFinished) this.#showStatus();
    };
  }

  async visit(route: string): Promise<void> {
    const visit = ++this.#visits;
    const sheet = await sheetAt(route);
    if (visit === this.#visits) this.#load(sheet);
  }

  /** Opens a new file of the user's own. */
  create(name: string, text: string): void {
    const sheet = newFile(name, text);
    history.pushState(null, "", `#${sheet.route}`);
    this.#load(sheet);
    this.#change({});
    this.editor.focus();
  }

  rename(name: string): void {
    this.#change({ name: freeName(name, this.sheet.route) });
    this.#check();
  }

  #load(sheet: Sheet): void {
    const { lesson, course, kind } = (this.sheet = sheet);
    this.editor.load(sheet.text, kind === "library");
    this.prompt.load(sheet.trail);
    this.#results.clear();
    showGoals(null);
    byId("lesson").hidden = !lesson;
    const save = () => this.#change({});
    this.#lesson = lesson && course ? new LessonPanel(lesson, course, this.editor, this.checker, save) : null;
    this.#showSheet(true);
    this.#check();
  }

  #check(): void {
    const { kind, name, route } = this.sheet;
    const others = kind === "file" ? ownFiles().filter((file) => file.route !== route) : [];
    const neighbours = kind === "library" ? null : Object.fromEntries(others.map((file) => [file.name, file.text]));
    // Under its own name, a lesson or an example might be taken for the module that it imports.
    const checkedAs = kind === "file" || kind === "library" ? name : `${kind}.cac`;
    this.checker.open(this.editor.text, { name: checkedAs, neighbours, width: columnsOf(this.#results.element) });
  }

  /** A text from a link becomes a new file at its first change. */
  #change(change: Partial<Sheet>): void {
    if (this.sheet.kind === "link") {
      this.sheet = newFile(this.sheet.name, this.sheet.text);
      history.replaceState(null, "", `#${this.sheet.route}`);
      tell(`Kept among your files as \`${this.sheet.name}\``);
    }
    Object.assign(this.sheet, change);
    this.#showSheet(keep(this.sheet));
  }

  #showSheet(isSaved: boolean): void {
    const { kind, name, route } = this.sheet;
    const field = byId("name", HTMLInputElement);
    field.value = name;
    field.readOnly = kind !== "file";
    document.title = `${name} · cacrepl`;
    fill(byId("kind"), KINDS[kind]);
    byId("unsaved").hidden = isSaved;
    byId("copy").hidden = kind !== "library" && kind !== "link";
    byId("restore").hidden = !((kind === "lesson" || kind === "example") && isKept(route));
    if (kind !== "link") write("route", route);
  }

  #showStatus(): void {
    showStatus(this.engine.phase, this.checker, this.editor.text, this.prompt.isBusy);
  }

  #showProgress(): void {
    this.#redraw = 0;
    this.#showStatus();
    if (!this.checker.isCurrent) return;
    this.editor.showFindings();
    this.#results.show();
    this.#followCursor();
    if (this.checker.isFinished) {
      void this.#lesson?.judge();
      void this.editor.colourNames();
    }
  }

  /** While the text is being checked, the goals that were last known stay. */
  #followCursor(): void {
    const { checker, editor } = this;
    if (!checker.isCurrent) return;
    this.#results.follow(editor.cursor);
    if (checker.pending && checker.pending.to < editor.cursor && !checker.isStopped) return;
    const asked = ++this.#goalsAsked;
    const { text } = editor;
    checker.ask("goals", { at: positionAt(text, editor.cursor) }).then(
      (goals) => {
        if (asked === this.#goalsAsked && text === editor.text) showGoals(goals);
      },
      () => showGoals(null),
    );
  }

  async #visitDefinition(file: string, inLibrary: boolean, at: Position): Promise<void> {
    const own = ownFiles().find(({ name }) => name === file);
    const route = inLibrary ? `library/${file.replace(/\.cac$/, "")}` : own?.route;
    if (route === undefined) return;
    history.pushState(null, "", `#${route}`);
    await this.visit(route);
    this.editor.focus(offsetOf(this.editor.text, at));
  }
}
