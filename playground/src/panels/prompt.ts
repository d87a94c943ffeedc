/** The prompt under the editor. */

import { defaultKeymap, history, historyKeymap, insertNewline } from "@codemirror/commands";
import { Text } from "@codemirror/state";
import { EditorView, keymap, placeholder, tooltips } from "@codemirror/view";
import { attempt, byId, columnsOf, download, make, onClick, prose } from "../dom.ts";
import { completion } from "../editor/completion.ts";
import { coloured, colours } from "../editor/language.ts";
import type { Checker } from "../engine/checker.ts";
import { placed, positionAt } from "../engine/places.ts";
import type { Exchange } from "../protocol.ts";
import { read, write } from "../work/storage.ts";
import { Card } from "./card.ts";

const REMEMBERED = 100; // entries, for the arrow keys

export interface Listener {
  /** The commands that the prompt's state rests on have changed. */
  trailed(trail: string[]): void;
  busy(): void;
}

export class Prompt {
  isBusy = false;
  readonly #view: EditorView;
  readonly #log = byId("log");
  #trail: string[] = [];
  #entries = (read("history") as string[] | null) ?? [];
  #recalled = this.#entries.length;
  #draft = "";
  #visit = {}; // stands for the document that the log belongs to
  #queue = Promise.resolve();

  constructor(
    private readonly checker: Checker,
    private readonly listener: Listener,
  ) {
    const keys = [
      { key: "Enter", run: () => this.#enter(), shift: insertNewline },
      { key: "ArrowUp", run: () => this.#recall(-1) },
      { key: "ArrowDown", run: () => this.#recall(1) },
    ];
    const extensions = [
      [history(), colours, EditorView.lineWrapping, tooltips({ parent: document.body })],
      completion((text, at) => checker.ask("complete", { at: positionAt(text, at), entry: text.toString() })),
      keymap.of([...keys, ...defaultKeymap, ...historyKeymap]),
      placeholder("Ask about the file: eval, check, derive, why, step, graph, help"),
      EditorView.contentAttributes.of({ "aria-label": "Prompt" }),
    ];
    this.#view = new EditorView({ parent: byId("entry"), extensions });
    onClick(byId("clear-prompt"), () => {
      this.load([]);
      listener.trailed([]);
    });
  }

  get hasFocus(): boolean {
    return this.#view.hasFocus;
  }

  focus(): void {
    this.#view.focus();
  }

  load(trail: string[]): void {
    this.#visit = {};
    this.#trail = trail;
    this.#log.replaceChildren();
    if (trail.length) this.#note("Still in force from before:", trail.join("\n"));
  }

  /** The text leaves the line at once, so that typing can go on. It comes back if its command is unfinished. */
  #enter(): true {
    const typed = this.#view.state.doc.toString();
    if (!typed.trim()) return true;
    this.#put("");
    const visit = this.#visit;
    this.#queue = this.#queue.then(() => new Promise((done) => attempt(() => this.#run(typed, visit).finally(done))));
    return true;
  }

  async #run(typed: string, visit: object): Promise<void> {
    this.#setBusy(true);
    try {
      await this.checker.settled();
      const text = await this.checker.ask("entered", { text: typed });
      if (visit !== this.#visit) return;
      if (text === null) {
        this.#put(`${typed}\n${this.#view.state.doc.toString()}`);
        return;
      }
      this.#remember(typed.trim());
      const exchange = await this.checker.ask("submit", { text, trail: this.#trail, width: columnsOf(this.#log) });
      if (visit === this.#visit) this.#show(text, exchange);
    } catch (error) {
      this.#note(`This had no effect: ${error instanceof Error ? error.message : String(error)}.`, typed);
    } finally {
      this.#setBusy(false);
    }
  }

  #show(text: string, { trail, dropped, answers, downloads, was_stopped }: Exchange): void {
    if (dropped.length) this.#note("Refused since the file changed, and so dropped:", dropped.join("\n"));
    const lines = Text.of(text.split("\n"));
    for (const answer of answers) this.#add(new Card(placed(lines, answer), this.checker).element);
    if (was_stopped) this.#note("Stopped:", text);
    for (const [name, content] of downloads) download(name, content);
    if (JSON.stringify(trail) !== JSON.stringify(this.#trail)) this.listener.trailed(trail);
    this.#trail = trail;
  }

  #note(sentence: string, code: string): void {
    this.#add(make("div", "notice", make("p", "", ...prose(sentence)), make("pre", "", ...coloured(code))));
  }

  #add(element: HTMLElement): void {
    this.#log.append(element);
    this.#log.scrollTop = element.offsetTop - 6;
  }

  #setBusy(isBusy: boolean): void {
    this.isBusy = isBusy;
    this.listener.busy();
  }

  #put(text: string): void {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#view.dispatch({ changes, selection: { anchor: text.length } });
  }

  #remember(entry: string): void {
    this.#entries = [...this.#entries.filter((earlier) => earlier !== entry), entry].slice(-REMEMBERED);
    this.#recalled = this.#entries.length;
    write("history", this.#entries);
  }

  /** Inside an entry of several lines, the arrows move the cursor first. */
  #recall(direction: -1 | 1): boolean {
    const { doc, selection } = this.#view.state;
    const wanted = this.#recalled + direction;
    const isAtEdge = doc.lineAt(selection.main.head).number === (direction < 0 ? 1 : doc.lines);
    if (!isAtEdge || wanted < 0 || wanted > this.#entries.length) return false;
    if (this.#recalled === this.#entries.length) this.#draft = doc.toString();
    this.#recalled = wanted;
    this.#put(this.#entries[wanted] ?? this.#draft);
    return true;
  }
}
