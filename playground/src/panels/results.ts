/** The answers to the document's commands, beside the editor. */

import { byId } from "../dom.ts";
import type { Checker } from "../engine/checker.ts";
import type { Placed } from "../engine/places.ts";
import { Card, type Home } from "./card.ts";

const ECHOED = ["symbol", "axiom", "variable"]; // without rules, these only say again what was written

interface Shown {
  key: string;
  placed: Placed;
  card: Card;
}

export class Results {
  readonly element = byId("results");
  readonly #list = byId("cards");
  #shown: Shown[] = [];

  constructor(
    private readonly checker: Checker,
    private readonly home: Home,
  ) {}

  clear(): void {
    this.#shown = [];
    this.#list.replaceChildren();
  }

  /** Until checking ends, the cards of the commands still to come stay as they were, but faint. */
  show(): void {
    const { answers, isFinished, isStopped } = this.checker;
    const spare = [...this.#shown];
    const fresh = answers.filter(isWorthShowing).map((placed) => this.#shownFor(placed, spare));
    const reached = answers.at(-1)?.to ?? -1;
    const stale = isFinished || isStopped ? [] : spare.filter(({ placed }) => placed.from >= reached);
    for (const { card } of spare) card.element.classList.add("stale");
    for (const { card } of fresh) card.element.classList.remove("stale");
    this.#shown = [...fresh, ...stale];
    arrange(
      this.#list,
      this.#shown.map(({ card }) => card.element),
    );
    byId("no-results").hidden = !isFinished || this.#shown.length > 0;
  }

  /** Marks the card of the command at the cursor, and brings it into view if the results scroll by themselves. */
  follow(cursor: number): void {
    const present = this.#shown.findLast(({ placed }) => placed.from <= cursor && cursor <= placed.to + 1);
    const element = present?.card.element;
    if (element?.classList.contains("present")) return;
    for (const { card } of this.#shown) card.element.classList.toggle("present", card.element === element);
    if (!element || this.element.contains(document.activeElement)) return;
    const { scrollTop, clientHeight } = this.element;
    const top = element.offsetTop - 12;
    const least = Math.min(top, top + element.offsetHeight + 24 - clientHeight);
    this.element.scrollTop = Math.min(Math.max(scrollTop, least), top);
  }

  #shownFor(placed: Placed, spare: Shown[]): Shown {
    const { answer, source, findings } = placed;
    const same = spare.findIndex((shown) => shown.placed === placed);
    const key =
      spare[same]?.key ?? [source, answer.output, ...findings.map((it) => it.message), ...answer.fixes].join();
    const index = same >= 0 ? same : spare.findIndex((shown) => shown.key === key);
    const card = index < 0 ? undefined : spare.splice(index, 1)[0]?.card;
    card?.moveTo(placed);
    return { key, placed, card: card ?? new Card(placed, this.checker, this.home) };
  }
}

function isWorthShowing({ answer, findings }: Placed): boolean {
  const isEcho =
    ECHOED.includes(answer.word) && answer.output.split(/\n(?=\S)/).every((line) => line.startsWith(answer.word));
  return findings.length > 0 || (answer.output !== "" && !answer.in_proof && !isEcho);
}

/** Leaves in place those that are, which keeps the focus and the scrolling. */
function arrange(parent: HTMLElement, children: Element[]): void {
  const wanted = new Set(children);
  for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}
