/** Reduction by hand. A click on a redex, or on its line in the list, contracts it. */

import { attempt, button, type Child, counted, fill, make } from "../dom.ts";
import type { Choice, Stage } from "../protocol.ts";

type Reduce = (path: number[]) => Promise<Stage[]>;

interface Redex {
  number: number;
  start: number;
  end: number;
}

export class Stepper {
  readonly element = make("div", "stepper");
  #path: number[] = [];

  constructor(
    stages: Stage[],
    private readonly reduce: Reduce,
  ) {
    this.#show(stages);
  }

  async #follow(path: number[]): Promise<void> {
    const stages = await this.reduce(path);
    const hadFocus = this.element.contains(document.activeElement);
    this.#path = path;
    this.#show(stages);
    if (hadFocus) this.element.querySelector("button")?.focus({ preventScroll: true });
    this.element.lastElementChild?.scrollIntoView({ block: "nearest" });
  }

  #show(stages: Stage[]): void {
    const path = this.#path;
    const last = stages[path.length];
    if (!last) return;
    const rows = stages.flatMap((stage, index): Child[] => {
      const taken = stage.choices[path[index] ?? -1];
      const term = taken ? make("div", "term", ...marked(stage.text, taken)) : this.#clickable(stage);
      return [make("div", "sign", index ? "⟶" : ""), term, taken ? make("div", "reason", taken.reason) : null];
    });
    const choices = last.choices.map((choice, number) => this.#choice(choice, number));
    const back = path.length > 0 && button("quiet", () => this.#follow(path.slice(0, -1)), "Step back");
    const footer = make("div", "footer", make("span", last.choices.length ? "" : "verdict", caption(last, path)), back);
    fill(this.element, make("div", "stages", ...rows), make("div", "choices", ...choices), footer);
  }

  #choice({ redex, reason }: Choice, number: number): HTMLElement {
    const path = [...this.#path, number];
    const parts = [make("span", "number", String(number + 1)), make("code", "", redex), make("span", "reason", reason)];
    const line = button("choice", () => this.#follow(path), ...parts);
    for (const type of ["mouseenter", "focus"]) line.addEventListener(type, () => this.#pointAt(number));
    for (const type of ["mouseleave", "blur"]) line.addEventListener(type, () => this.#pointAt(-1));
    return line;
  }

  #pointAt(number: number): void {
    for (const redex of this.element.querySelectorAll<HTMLElement>(".redex")) {
      redex.classList.toggle("pointed", redex.dataset.choices?.split(" ").includes(String(number)) ?? false);
    }
  }

  #clickable({ text, choices }: Stage): HTMLElement {
    const redexes = choices.flatMap(({ span }, number) => (span ? [{ number, start: span[0], end: span[1] }] : []));
    redexes.sort((left, right) => left.start - right.start || right.end - left.end);
    const characters = Array.from(text);
    return make("div", "term present", ...this.#nested(characters, 0, characters.length, redexes, choices));
  }

  /** `redexes` are those between `start` and `end`, outermost first. Of several at one place, a click takes the first. */
  #nested(characters: string[], start: number, end: number, redexes: Redex[], choices: Choice[]): Child[] {
    const [outer] = redexes;
    if (!outer) return [characters.slice(start, end).join("")];
    const alike = redexes.filter((it) => it.start === outer.start && it.end === outer.end);
    const inside = redexes.filter((it) => it.end <= outer.end && !alike.includes(it));
    const after = redexes.filter((it) => it.start >= outer.end);
    const element = make("span", "redex", ...this.#nested(characters, outer.start, outer.end, inside, choices));
    const path = [...this.#path, outer.number];
    element.dataset.choices = alike.map((it) => it.number).join(" ");
    element.title = choices[outer.number]?.reason ?? "";
    element.addEventListener("click", (event) => {
      event.stopPropagation();
      attempt(() => this.#follow(path));
    });
    const before = characters.slice(start, outer.start).join("");
    return [before, element, ...this.#nested(characters, outer.end, end, after, choices)];
  }
}

function marked(text: string, { span }: Choice): Child[] {
  if (!span) return [text];
  const part = (start: number, end?: number) => Array.from(text).slice(start, end).join("");
  return [part(0, span[0]), make("mark", "", part(...span)), part(span[1])];
}

function caption({ choices, has_more }: Stage, path: number[]): string {
  if (has_more) return `Only the first ${choices.length} redexes are offered.`;
  if (choices.length) return "Click a redex to contract it.";
  return path.length ? `Normal form after ${counted(path.length, "step")}.` : "This is a normal form.";
}
