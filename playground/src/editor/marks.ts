/** Decorations that the checker supplies. They follow edits until it supplies new ones. */

import { type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";

export class Marks {
  readonly #replace = StateEffect.define<Range<Decoration>[]>();

  readonly extension = StateField.define({
    create: () => Decoration.none,
    update: (marks, { effects, changes }) => {
      for (const effect of effects) if (effect.is(this.#replace)) return Decoration.set(effect.value, true);
      return marks.map(changes);
    },
    provide: (field) => EditorView.decorations.from(field),
  });

  set(view: EditorView, marks: Range<Decoration>[]): void {
    view.dispatch({ effects: this.#replace.of(marks) });
  }
}
