/** The goals at the cursor. */

import { byId, fill, make, prose } from "../dom.ts";

/** `text` is as `goals;` prints it: for each goal a title, then, indented, its context, a bar and its conclusion. */
export function showGoals(text: string | null): void {
  byId("goals").hidden = text === null;
  fill(byId("goal-list"), ...(text?.split(/\n(?=\S)/).map(goal) ?? []));
}

function goal(text: string): HTMLElement {
  const [title = "", ...lines] = text.split("\n").map((line) => line.replace(/^ {2}/, ""));
  const bar = lines.findIndex((line) => /^[─-]+$/.test(line));
  if (bar < 0) return make("p", "verdict", ...prose(title.charAt(0).toUpperCase() + title.slice(1)));
  return make(
    "div",
    "goal",
    make("h3", "", title),
    make("pre", "context", ...lines.slice(0, bar).map(hypothesis)),
    make("pre", "conclusion", lines.slice(bar + 1).join("\n")),
  );
}

function hypothesis(line: string): HTMLElement {
  const [, names = "", rest = line] = /^(\S.*?)( :.*)$/.exec(line) ?? [];
  return make("div", "", make("span", "hypothesis", names), rest);
}
