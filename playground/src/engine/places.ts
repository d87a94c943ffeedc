/** Between Python's lines and columns and the editor's offsets. */

import type { Text } from "@codemirror/state";
import type { Answer, Position, Problem, Range } from "../protocol.ts";

export interface Stretch {
  from: number;
  to: number;
}

export interface Finding extends Stretch {
  code: string | null;
  message: string;
}

/** An answer, with what it means in the text that it was given for. */
export interface Placed extends Stretch {
  answer: Answer;
  line: number;
  source: string;
  findings: Finding[];
}

export function positionAt(text: Text, offset: number): Position {
  const line = text.lineAt(offset);
  return [line.number - 1, offset - line.from];
}

export function offsetOf(text: Text, [number, column]: Position): number {
  if (number >= text.lines) return text.length;
  const line = text.line(number + 1);
  return Math.min(line.from + column, line.to);
}

export function stretchOf(text: Text, [start, end]: Range): Stretch {
  return { from: offsetOf(text, start), to: offsetOf(text, end) };
}

export function findingOf(text: Text, [range, code, message]: Problem): Finding {
  return { ...stretchOf(text, range), code, message };
}

export function placed(text: Text, answer: Answer): Placed {
  const { from, to } = stretchOf(text, answer.range);
  const findings = answer.problems.map((problem) => findingOf(text, problem));
  return { answer, from, to, line: answer.range[0][0] + 1, source: text.sliceString(from, to), findings };
}
