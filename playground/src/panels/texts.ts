/** The checker's texts, set for reading. */

import { type Child, make, prose } from "../dom.ts";
import type { Finding } from "../engine/places.ts";

const DECLARATION = /^(inductive|recursor|symbol|axiom|def|theorem|variable|abbreviation)(?= )/;
const VERDICT = /^(\d+ rules? for \S+:)/;
const EXPECTED = /^refused as expected \[(\w+)\]: (.*(?:\n {4}.*)*)\n?([^]*)/;

export function findingView({ code, message }: Finding): HTMLElement {
  const [sentence = "", ...evidence] = message.split("\n");
  return refusalView(code === null ? "warning" : "error", code ?? "warning", sentence, evidence.join("\n"));
}

export function outputView(output: string): HTMLElement {
  const [, code, sentence = "", evidence = ""] = EXPECTED.exec(output) ?? [];
  if (code) return refusalView("expected", `refused as expected: ${code}`, sentence, evidence);
  return make("pre", "", ...output.split(/(?<=\n)/).flatMap(outputLine));
}

function outputLine(line: string): Child[] {
  const [word] = DECLARATION.exec(line) ?? [];
  const [verdict] = VERDICT.exec(line) ?? [];
  const opening = word ?? verdict;
  return opening ? [make("span", word ? "is-keyword" : "verdict", opening), line.slice(opening.length)] : [line];
}

function refusalView(look: string, label: string, sentence: string, evidence: string): HTMLElement {
  return make(
    "div",
    `finding ${look}`,
    make("p", "", make("span", "label", label), " ", ...prose(sentence)),
    evidence !== "" && make("pre", "", ...prose(evidence.replace(/^ {2}/gm, ""))),
  );
}
