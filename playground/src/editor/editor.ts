/** The editor: CodeMirror, with what the checker knows put in place. */

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import {
  activateHover,
  Decoration,
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  lineNumbers,
  placeholder,
  type Tooltip,
  type ViewUpdate,
} from "@codemirror/view";
import { attempt, make, prose } from "../dom.ts";
import type { Checker } from "../engine/checker.ts";
import { type Finding, offsetOf, positionAt, type Stretch, stretchOf } from "../engine/places.ts";
import { findingView } from "../panels/texts.ts";
import type { Position } from "../protocol.ts";
import { completion } from "./completion.ts";
import { coloured, colours } from "./language.ts";
import { Marks } from "./marks.ts";

export interface Listener {
  edited(text: Text): void;
  moved(): void;
  /** For a definition in another file. */
  visit(file: string, inLibrary: boolean, at: Position): void;
}

export class Editor {
  readonly #view: EditorView;
  readonly #names = new Marks();
  readonly #running = new Marks();

  constructor(
    parent: HTMLElement,
    private readonly checker: Checker,
    private readonly listener: Listener,
  ) {
    this.#view = new EditorView({ parent });
  }

  get text(): Text {
    return this.#view.state.doc;
  }

  get cursor(): number {
    return this.#view.state.selection.main.head;
  }

  load(text: string, isReadOnly: boolean): void {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions(isReadOnly) }));
    this.#view.scrollDOM.scrollTop = 0;
  }

  /** One step for undo. The cursor goes to the end of the new text. */
  replace({ from, to }: Stretch, text: string): void {
    const insert = this.#view.state.toText(text);
    const selection = { anchor: from + insert.length };
    const annotations = isolateHistory.of("full");
    this.#view.dispatch({ changes: { from, to, insert }, selection, annotations, scrollIntoView: true });
  }

  focus(at?: number): void {
    if (at !== undefined) {
      const anchor = Math.min(at, this.text.length);
      this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { yMargin: 80 }) });
    }
    this.#view.focus();
  }

  async applyFix(at: number, title: string): Promise<void> {
    const { text } = this;
    if (this.#view.state.readOnly) return;
    const edit = await this.checker.ask("fix", { at: positionAt(text, Math.min(at, text.length)), title });
    if (!edit || text !== this.text) throw new Error("that fix no longer applies");
    this.replace(stretchOf(text, edit[0]), edit[1]);
    this.focus();
  }

  showFindings(): void {
    const { answers, leftOpen, pending, isStopped } = this.checker;
    const found = answers.flatMap(({ answer, findings }) => findings.map((it) => this.#diagnostic(it, answer.fixes)));
    if (leftOpen) found.push({ ...this.#diagnostic(leftOpen, []), severity: "warning" });
    this.#view.dispatch(setDiagnostics(this.#view.state, found));
    const isRunning = pending && !isStopped && pending.from < pending.to;
    const mark = Decoration.mark({ class: "is-running" });
    this.#running.set(this.#view, isRunning ? [mark.range(pending.from, pending.to)] : []);
  }

  async colourNames(): Promise<void> {
    const { text } = this;
    const names = await this.checker.ask("names", {}).catch(() => []);
    if (text !== this.text) return;
    const marks = names.map(([range, kind, declares]) => {
      const { from, to } = stretchOf(text, range);
      return Decoration.mark({ class: `is-${kind}${declares ? " is-declared" : ""}` }).range(from, to);
    });
    this.#names.set(this.#view, marks);
  }

  #extensions(isReadOnly: boolean): Extension {
    const keys = [
      { key: "F12", run: () => this.#goToDefinition(this.cursor) },
      { key: "Mod-b", run: () => this.#goToDefinition(this.cursor) },
      { key: "Mod-i", run: () => this.#describeAtCursor() },
      { key: "Mod-Enter", run: () => true }, // the page checks again
    ];
    return [
      [lintGutter(), lineNumbers(), highlightActiveLine(), highlightActiveLineGutter(), highlightSpecialChars()],
      [history(), drawSelection(), bracketMatching(), closeBrackets(), colours, EditorView.lineWrapping],
      [this.#names.extension, this.#running.extension],
      completion((_, at) => this.checker.askAt("complete", at)),
      hoverTooltip((_, at) => this.#describe(at), { hideOnChange: true }),
      keymap.of([...keys, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      placeholder("import nat;  eval 2 + 2;"),
      EditorState.readOnly.of(isReadOnly),
      EditorView.contentAttributes.of({ "aria-label": "Editor" }),
      EditorView.updateListener.of((update) => this.#updated(update)),
      EditorView.domEventHandlers({ mousedown: (event) => this.#clicked(event) }),
    ];
  }

  #updated(update: ViewUpdate): void {
    if (update.docChanged) {
      let first = Infinity;
      update.changes.iterChangedRanges((from) => (first = Math.min(first, from)));
      this.checker.edit(update.state.doc, first);
      this.listener.edited(update.state.doc);
    }
    if (update.selectionSet) this.listener.moved();
  }

  #clicked(event: MouseEvent): boolean {
    const at = event.ctrlKey || event.metaKey ? this.#view.posAtCoords(event) : null;
    return at !== null && this.#goToDefinition(at);
  }

  #diagnostic(finding: Finding, fixes: string[]): Diagnostic {
    const { from, to, code, message } = finding;
    const actions = fixes.map((name) => ({
      name,
      apply: (_: EditorView, at: number) => attempt(() => this.applyFix(at, name)),
    }));
    const renderMessage = () => findingView(finding);
    return { from, to, message, severity: code ? "error" : "warning", actions, renderMessage };
  }

  async #describe(at: number): Promise<Tooltip | null> {
    const { text } = this;
    const found = await this.checker.askAt("describe", at).catch(() => null);
    if (!found || text !== this.text) return null;
    const [range, code, documentation] = found;
    const { from, to } = stretchOf(text, range);
    // The answer of a command, which its first word would show, has a card already.
    const isAnswer = this.checker.answers.some(
      (it) => it.from === from && it.answer.word === text.sliceString(from, to),
    );
    const dom = make(
      "div",
      "description",
      code !== "" && !isAnswer && make("pre", "", ...coloured(code)),
      documentation !== "" && make("p", "", ...prose(documentation)),
    );
    return dom.hasChildNodes() ? { pos: from, end: to, above: true, create: () => ({ dom }) } : null;
  }

  #describeAtCursor(): true {
    activateHover(this.#view, this.cursor, 1, { until: (change) => change.docChanged || !!change.selection });
    return true;
  }

  #goToDefinition(at: number): true {
    attempt(async () => {
      const { text } = this;
      const found = await this.checker.askAt("definition", at);
      if (!found || text !== this.text) return;
      const [file, inLibrary, [start]] = found;
      if (file === null) this.focus(offsetOf(text, start));
      else this.listener.visit(file, inLibrary, start);
    });
    return true;
  }
}
