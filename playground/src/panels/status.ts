/** What the checker is doing, in the top bar. */

import type { Text } from "@codemirror/state";
import { byId, counted, fill } from "../dom.ts";
import type { Checker } from "../engine/checker.ts";
import type { Phase } from "../engine/engine.ts";

type Status = [state: "loading" | "busy" | "accepted" | "open" | "refused" | "stopped" | "failed", words: string];

export function showStatus(phase: Phase, checker: Checker, text: Text, isPromptBusy: boolean): void {
  const [state, words] = status(phase, checker, text, isPromptBusy);
  const element = byId("status");
  element.dataset.state = state;
  element.ariaBusy = String(state === "busy" || state === "loading");
  if (element.textContent !== words) fill(element, words);
  byId("stop", HTMLButtonElement).disabled = state !== "busy";
  byId("starting").hidden = phase.name === "ready";
  byId("retry").hidden = phase.name !== "failed";
  const progress = byId("loading", HTMLProgressElement);
  progress.hidden = phase.name !== "loading";
  if (phase.name === "failed") fill(byId("starting-words"), `The checker is not running: ${phase.reason}`);
  else fill(byId("starting-words"), "The checker is starting in your browser. You can read and type meanwhile.");
  if (phase.name === "loading") progress.value = phase.fraction;
}

function status(phase: Phase, checker: Checker, text: Text, isPromptBusy: boolean): Status {
  if (phase.name === "failed") return ["failed", "Not running"];
  if (phase.name === "loading") {
    return ["loading", phase.fraction < 1 ? `Loading ${Math.floor(phase.fraction * 100)}%` : "Starting Python"];
  }
  if (!checker.isFinished && !checker.isStopped) {
    const pending = checker.isCurrent ? checker.pending : null;
    return ["busy", pending ? `Checking line ${text.lineAt(pending.from).number}` : "Checking"];
  }
  if (isPromptBusy) return ["busy", "Running"];
  return checker.isStopped ? ["stopped", "Stopped"] : verdict(checker);
}

function verdict({ answers, leftOpen }: Checker): Status {
  const findings = answers.flatMap((placed) => placed.findings);
  const errors = findings.filter(({ code }) => code !== null).length;
  if (errors) return ["refused", counted(errors, "error")];
  if (leftOpen) return leftOpen.code === "unsolved" ? ["open", "A proof is open"] : ["refused", leftOpen.message];
  if (findings.length) return ["accepted", `Accepted, ${counted(findings.length, "warning")}`];
  return ["accepted", answers.length ? "All accepted" : "Ready"];
}
