/** What passes between the page and the worker. cacrepl/playground/ has the same types, and explains the fields. */

export type Position = [line: number, column: number];
export type Range = [start: Position, end: Position];
export type Edit = [range: Range, text: string];
export type Problem = [range: Range, code: string | null, message: string];
export type Completion = [edit: Edit, label: string, kind: string, detail: string];
export type Standing = "open" | "unfinished" | "wrong" | "right";

export interface Choice {
  span: [start: number, end: number] | null;
  redex: string;
  reason: string;
}

export interface Stage {
  text: string;
  choices: Choice[];
  has_more: boolean;
}

export interface Answer {
  id: string;
  range: Range;
  word: string;
  output: string;
  problems: Problem[];
  is_accepted: boolean;
  in_proof: boolean;
  fixes: string[];
  formats: string[];
  can_step: boolean;
  html: string | null;
  stages: Stage[] | null;
}

export interface Progress {
  kept: number;
  answers: Answer[];
  pending: Range | null;
  is_finished: boolean;
  left_open: Problem | null;
}

export interface Exchange {
  trail: string[];
  dropped: string[];
  answers: Answer[];
  downloads: [name: string, text: string][];
  was_stopped: boolean;
}

/** The methods of `Workbench`. */
export interface Methods {
  open(call: { text: string; name: string; neighbours: Record<string, string> | null; width: number }): Progress;
  edit(call: { text: string }): Progress;
  advance(call: { refusal: string | null }): Progress;
  goals(call: { at: Position }): string | null;
  describe(call: { at: Position }): [range: Range, code: string, documentation: string] | null;
  complete(call: { at: Position; entry?: string }): Completion[];
  definition(call: { at: Position }): [file: string | null, inLibrary: boolean, range: Range] | null;
  names(call: object): [range: Range, kind: string, declares: boolean][];
  fix(call: { at: Position; title: string }): Edit | null;
  entered(call: { text: string }): string | null;
  submit(call: { text: string; trail: string[]; width: number }): Exchange;
  reduce(call: { id: string; path: number[] }): Stage[];
  export(call: { id: string; format: string }): string;
  judge(call: { lesson: string; part: number }): [standing: Standing, reason: string];
}

export type Method = keyof Methods;
export type Call<M extends Method> = Parameters<Methods[M]>[0];
export type Result<M extends Method> = ReturnType<Methods[M]>;

/** `probe` and each `ticket` are addresses of blobs. A request is to be given up once its ticket has been revoked. */
export type Request =
  | { kind: "start"; site: string; probe: string; timeout: number }
  | { kind: "call"; method: Method; call: string; ticket: string };

export type Report =
  | { kind: "loading"; fraction: number }
  | { kind: "ready" }
  | { kind: "reply"; reply: string }
  | { kind: "died"; reason: string };

/** What the build knows of the files that the worker loads. */
export interface Runtime {
  folder: string;
  bytes: number;
}
