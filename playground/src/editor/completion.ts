/** Completion, for the editor and the prompt. Tab takes an offer, so that Enter keeps its meaning. */

import {
  acceptCompletion,
  autocompletion,
  CompletionContext,
  type CompletionResult,
  completionStatus,
  insertCompletionText,
} from "@codemirror/autocomplete";
import type { Extension, Text } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";
import { offsetOf } from "../engine/places.ts";
import type { Completion } from "../protocol.ts";

type Offers = (text: Text, at: number) => Promise<Completion[]>;

const WORTH_OFFERING = /\\[\w<>=-]*|[\p{L}_][\p{L}\p{N}_'.]+/u;

export function completion(offers: Offers): Extension {
  const source = (context: CompletionContext) => complete(context, offers);
  return [
    autocompletion({ override: [source], selectOnOpen: false, icons: false, interactionDelay: 0 }),
    keymap.of([{ key: "Tab", run: (view) => acceptCompletion(view) || takeFirst(view, offers) }]),
  ];
}

/** It also works before the list has come. With nothing to complete, Tab moves the focus as usual. */
function takeFirst(view: EditorView, offers: Offers): boolean {
  const { state } = view;
  const context = new CompletionContext(state, state.selection.main.head, true);
  const status = completionStatus(state);
  if (status === null || (status === "pending" && !context.matchBefore(WORTH_OFFERING))) return false;
  void complete(context, offers).then((found) => {
    const text = found?.options[0]?.apply;
    if (!found || typeof text !== "string" || view.state.doc !== state.doc) return;
    view.dispatch(insertCompletionText(view.state, text, found.from, context.pos));
  });
  return true;
}

async function complete(context: CompletionContext, offers: Offers): Promise<CompletionResult | null> {
  if (context.state.readOnly || !(context.explicit || context.matchBefore(WORTH_OFFERING))) return null;
  const { doc } = context.state;
  const found = await offers(doc, context.pos).catch(() => []);
  if (!found[0]) return null;
  const [[[start]]] = found[0];
  const options = found.map(([[, apply], label, type, detail]) => ({ apply, label, type, detail }));
  options.sort((left, right) => left.label.length - right.label.length);
  return { from: offsetOf(doc, start), options, filter: false };
}
