/** One command with its answer, in the results or at the prompt. */

import { attempt, button, byId, type Child, download, fill, make } from "../dom.ts";
import { coloured } from "../editor/language.ts";
import type { Checker } from "../engine/checker.ts";
import type { Placed } from "../engine/places.ts";
import type { Stage } from "../protocol.ts";
import { Stepper } from "./stepper.ts";
import { findingView, outputView } from "./texts.ts";

const FORMATS: Record<string, string> = { tex: "LaTeX", txt: "Text", dot: "Graphviz" };
const LONGEST_HEADING = 300;

/** What a card can do to the document that its command stands in. */
export interface Home {
  focus(at: number): void;
  applyFix(at: number, title: string): Promise<void>;
}

export class Card {
  readonly element = make("article", "card");
  readonly #place = make("span", "place");
  readonly #body = make("div", "body");
  #placed: Placed;

  constructor(
    placed: Placed,
    private readonly checker: Checker,
    private readonly home?: Home,
  ) {
    this.#placed = placed;
    this.moveTo(placed);
    this.element.dataset.word = placed.answer.word;
    this.element.classList.toggle("refused", !placed.answer.is_accepted);
    fill(this.#body, ...this.#content());
    fill(this.element, make("header", "", this.#heading(), ...this.#tools()), this.#body);
  }

  /** For the same command with the same answer, so that what the user has folded or contracted stays. */
  moveTo(placed: Placed): void {
    this.#placed = placed;
    fill(this.#place, this.home ? String(placed.line) : "cac>");
  }

  #heading(): HTMLElement {
    const { home } = this;
    const { source } = this.#placed;
    if (!home) return make("div", "command", this.#place, make("code", "", ...coloured(source)));
    const code = make("code", "", ...coloured(source.slice(0, LONGEST_HEADING).replace(/\s+/g, " ")));
    return button("command", () => home.focus(this.#placed.findings[0]?.from ?? this.#placed.from), this.#place, code);
  }

  #tools(): Child[] {
    const { can_step, stages, html, formats } = this.#placed.answer;
    const byHand = button("quiet", () => this.#toggleStepper(byHand), "By hand");
    byHand.title = "Choose the redexes yourself";
    byHand.ariaPressed = "false";
    return [
      can_step && !stages && byHand,
      formats.length > 0 && this.#exports(formats),
      (html ?? stages) !== null && button("quiet", () => this.#enlarge(), "Enlarge"),
    ];
  }

  #content(): Child[] {
    const { answer, findings } = this.#placed;
    const { home } = this;
    const fixes = answer.fixes.map((title) =>
      button("fix", () => home?.applyFix(this.#placed.from, title), title.replaceAll("`", "")),
    );
    return [this.#answer(), ...findings.map(findingView), !!home && fixes.length > 0 && make("div", "fixes", ...fixes)];
  }

  #answer(): Child {
    const { html, stages, output, in_proof } = this.#placed.answer;
    if (stages) return this.#stepper(stages);
    if (html !== null) return picture(html);
    return output !== "" && !(in_proof && this.home) && outputView(output);
  }

  #stepper(stages: Stage[]): HTMLElement {
    return new Stepper(stages, (path) => this.#reduce(path)).element;
  }

  #reduce(path: number[]): Promise<Stage[]> {
    return this.checker.ask("reduce", { id: this.#placed.answer.id, path });
  }

  async #toggleStepper(toggle: HTMLElement): Promise<void> {
    const isOn = toggle.ariaPressed !== "true";
    fill(this.#body, ...(isOn ? [this.#stepper(await this.#reduce([]))] : this.#content()));
    toggle.ariaPressed = String(isOn);
  }

  #exports(formats: string[]): HTMLElement {
    const options = formats.map((format) => new Option(FORMATS[format] ?? format.toUpperCase(), format));
    const menu = make("select", "quiet", new Option("Export", ""), ...options);
    menu.ariaLabel = "Export";
    menu.addEventListener("change", () => {
      const format = menu.value;
      const { id, word } = this.#placed.answer;
      menu.value = "";
      attempt(async () => download(`${word}.${format}`, await this.checker.ask("export", { id, format })));
    });
    return menu;
  }

  #enlarge(): void {
    const dialog = byId("enlarged", HTMLDialogElement);
    fill(byId("enlarged-title"), ...coloured(this.#placed.source));
    fill(byId("enlarged-body"), this.#body);
    dialog.addEventListener("close", () => this.element.append(this.#body), { once: true });
    dialog.showModal();
  }
}

/** The only markup that the page takes from Python, which escapes all text in it. */
function picture(html: string): HTMLElement {
  const element = make("div", "figure");
  element.innerHTML = html;
  element.addEventListener("mouseover", ({ target }) => {
    const term = target instanceof Element ? target.closest<SVGElement>("[data-term]")?.dataset.term : undefined;
    for (const step of element.querySelectorAll<SVGElement>("[data-from]")) {
      step.classList.toggle("leaving", step.dataset.from === term);
    }
  });
  return element;
}
