/** Colours that need no checker: comments, numbers, and words by their place in a command. */

import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { highlightCode, tagHighlighter, tags } from "@lezer/highlight";
import { type Child, make } from "../dom.ts";
import { catalogue } from "../work/catalogue.ts";

interface State {
  comments: number; // they nest
  atStart: boolean; // of a command or a tactic
}

const NAME = /^(?:(?![λΠ])[\p{L}\p{N}\p{M}_'⊥⊤])+/u;
const WRAPPERS = [
  "fail",
  "trust",
  "export",
  "termination",
  "confluence",
  "positivity",
  "try",
  "repeat",
  "all",
  "first",
];

const highlighter = tagHighlighter([
  { tag: tags.comment, class: "is-comment" },
  { tag: tags.keyword, class: "is-keyword" },
  { tag: tags.macroName, class: "is-tactic" },
  { tag: tags.number, class: "is-number" },
  { tag: tags.string, class: "is-string" },
  { tag: tags.operator, class: "is-operator" },
]);

const language = StreamLanguage.define<State>({
  startState: () => ({ comments: 0, atStart: true }),
  token,
  languageData: { commentTokens: { line: "//" }, closeBrackets: { brackets: ["(", "[", "{"] } },
});

export const colours: Extension = [language, syntaxHighlighting(highlighter)];

export function coloured(code: string): Child[] {
  const parts: Child[] = [];
  const put = (text: string, look: string) => parts.push(look ? make("span", look, text) : text);
  highlightCode(code, language.parser.parse(code), highlighter, put, () => parts.push("\n"));
  return parts;
}

function token(stream: StringStream, state: State): string | null {
  if (state.comments > 0 || stream.match("/*", false)) return blockComment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^\/\/.*/)) return "comment";
  if (stream.match(/^"[^"]*"?/)) return "string";
  const { atStart } = state;
  state.atStart = false;
  if (stream.match(/^\d+/)) return "number";
  if (stream.match(NAME)) return word(stream.current(), atStart, state);
  if (stream.match(/^[λΠ∀∃]/)) return "keyword";
  if (stream.match(/^(?:<;>|;)/)) state.atStart = true;
  else if (!stream.match(/^[()[\]{},.:|](?![:=|])/) && stream.match(/^./u)) return "operator";
  return null;
}

function word(text: string, atStart: boolean, state: State): string | null {
  const { commands, tactics, reserved } = catalogue.words;
  state.atStart = text === "with" || (atStart && WRAPPERS.includes(text));
  if (reserved.includes(text) || (atStart && commands.includes(text))) return "keyword";
  return atStart && tactics.includes(text) ? "macroName" : null;
}

function blockComment(stream: StringStream, state: State): string {
  do {
    if (stream.match("/*")) state.comments++;
    else if (stream.match("*/")) state.comments--;
    else stream.next();
  } while (state.comments > 0 && !stream.eol());
  return "comment";
}
