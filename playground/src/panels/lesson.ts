/** A lesson, a part at a time: its words stand here, and its commands are added to the editor. */

import { button, byId, type Child, fill, make, prose } from "../dom.ts";
import type { Editor } from "../editor/editor.ts";
import { coloured } from "../editor/language.ts";
import type { Checker } from "../engine/checker.ts";
import type { Standing } from "../protocol.ts";
import { catalogue, type Exercise, type Lesson, type Part } from "../work/catalogue.ts";
import { type Course, exerciseMarker, startOf } from "../work/sheets.ts";

const VERDICTS: Record<Standing, (reason: string, name: string) => string> = {
  open: (_, name) => `Write your answer in the editor. It must declare \`${name}\`.`,
  unfinished: (reason) => `Go on: ${reason}.`,
  wrong: (reason) => `Not yet: ${reason}.`,
  right: () => "Right: the kernel accepts it.",
};

export class LessonPanel {
  readonly #standing = make("p", "standing");
  readonly #next = button("primary", () => this.#goOn(), "Next");
  readonly #skip = button("", () => this.#skipExercise(), "Skip");

  constructor(
    private readonly lesson: Lesson,
    private readonly course: Course,
    private readonly editor: Editor,
    private readonly checker: Checker,
    private readonly save: () => void,
  ) {
    this.#standing.role = "status";
    this.#skip.title = "Put the solution in the editor, and go on";
    fill(byId("lesson-number"), `Lesson ${catalogue.lessons.indexOf(lesson) + 1} of ${catalogue.lessons.length}`);
    fill(byId("lesson-title"), ...prose(lesson.title));
    this.#show();
  }

  /** To be called whenever the document has been checked. */
  async judge(): Promise<void> {
    const { part } = this.course;
    const exercise = this.#exercise;
    const { text } = this.editor;
    if (!exercise) return;
    const verdict = await this.checker.ask("judge", { lesson: this.lesson.name, part }).catch(() => null);
    if (verdict && part === this.course.part && text === this.editor.text) this.#mark(exercise, ...verdict);
  }

  get #exercise(): Exercise | null {
    const part = this.lesson.parts[this.course.part];
    return part?.kind === "exercise" ? part : null;
  }

  #mark(exercise: Exercise, standing: Standing, reason: string): void {
    fill(this.#standing, ...prose(VERDICTS[standing](reason, exercise.name)));
    this.#standing.dataset.standing = standing;
    this.#next.disabled = standing !== "right";
    this.#skip.hidden = standing === "right";
  }

  #goOn(): void {
    const following = this.lesson.parts[++this.course.part];
    const code = following && startOf(following);
    if (code) {
      const written = this.editor.text.toString().trimEnd().length;
      const end = { from: written, to: this.editor.text.length };
      this.editor.replace(end, (written ? "\n\n" : "") + code);
    }
    this.save();
    this.#show();
    if (this.#exercise) this.editor.focus();
    else byId("lesson-actions").querySelector<HTMLElement>(".primary")?.focus();
    if (this.checker.isFinished) void this.judge();
  }

  #skipExercise(): void {
    const exercise = this.#exercise;
    if (!exercise) return;
    const text = this.editor.text.toString();
    const marker = text.lastIndexOf(exerciseMarker(exercise));
    const solved = (marker < 0 ? "\n" : "") + startOf(exercise) + exercise.solution;
    this.editor.replace({ from: marker < 0 ? text.length : marker, to: text.length }, solved);
    this.course.skipped.push(this.course.part);
    this.#goOn();
  }

  #show(): void {
    const { parts } = this.lesson;
    const { part } = this.course;
    const exercise = this.#exercise;
    const sections = parts.slice(0, part + 1).map((each, number) => this.#section(each, number));
    if (part >= parts.length) sections.push(make("section", "part present", make("p", "", "That is the end.")));
    fill(byId("lesson-parts"), ...sections);
    fill(byId("lesson-actions"), ...(part < parts.length ? this.#actions() : [this.#nextLesson()]));
    byId("lesson-progress", HTMLProgressElement).value = part / parts.length;
    this.#next.disabled = false;
    if (exercise) this.#mark(exercise, "open", "");
    byId("lesson-parts").scrollTop = sections.at(-1)?.offsetTop ?? 0;
  }

  #actions(): Child[] {
    const place = make("span", "place", `${this.course.part + 1} / ${this.lesson.parts.length}`);
    return [place, this.#exercise && this.#skip, this.#next];
  }

  #nextLesson(): Child {
    const following = catalogue.lessons[catalogue.lessons.indexOf(this.lesson) + 1];
    if (!following) return null;
    const link = make("a", "button primary", "Next lesson");
    link.href = `#lesson/${following.name}`;
    return link;
  }

  #section(part: Part, number: number): HTMLElement {
    const isPresent = number === this.course.part;
    const section = make("section", `part ${part.kind}`, make("p", "", ...prose(part.text)));
    section.classList.toggle("present", isPresent);
    if (part.kind === "example") return section;
    const outcome = this.course.skipped.includes(number) ? "skipped" : "solved";
    section.prepend(make("h3", "", "Exercise", !isPresent && make("span", outcome, outcome)));
    if (isPresent) {
      const solution = `${part.start}\n${part.solution}`.trim();
      section.append(
        make("details", "", make("summary", "", "Hint"), make("p", "", ...prose(part.hint))),
        make("details", "", make("summary", "", "Solution"), make("pre", "", ...coloured(solution))),
        this.#standing,
      );
    }
    return section;
  }
}
