/** Keeps the worker's document in step with the editor, and has it checked a command at a time. */

import { Text } from "@codemirror/state";
import type { Call, Method, Progress, Result } from "../protocol.ts";
import { type Engine, Lost } from "./engine.ts";
import { type Finding, findingOf, type Placed, placed, positionAt, type Stretch, stretchOf } from "./places.ts";

const PAUSE_IN_TYPING = 250; // milliseconds
const MOST_RESTARTS = 3; // in a row, with no command checked in between
const STOPPED = "the command was stopped";
const CRASHED = "the checker ran out of stack or memory on this command, and was restarted";

export type Setting = Omit<Call<"open">, "text">;

export class Checker {
  answers: Placed[] = [];
  leftOpen: Finding | null = null;
  pending: Stretch | null = null;
  onChange?: () => void;

  #setting: Setting = { name: "", neighbours: {}, width: 80 };
  #text = Text.empty;
  #sent: Text | null = null; // null while the worker has no document
  #answered: Text | null = null; // the text that the fields above speak of
  #synced: Promise<void> = Promise.resolve();
  #isFinished = false;
  #working: Promise<void> | null = null;
  #stopAt: number | null = null; // a new worker catches up as far as this offset
  #timer = 0;
  #restarts = 0;
  readonly #awaitingProgress: (() => void)[] = [];
  /** Why a command is not to be run again, by the whole text up to its end. */
  readonly #refusals = new Map<string, string>();

  /** The questions about the present text that a worker has died of. */
  readonly #fatal = new Set<string>();

  constructor(private readonly engine: Engine) {
    engine.onRestart = () => {
      this.#sent = null;
      if (++this.#restarts > MOST_RESTARTS) {
        this.#restarts = 0;
        engine.fail("it died several times in a row");
      }
      void this.settled();
    };
  }

  /** Whether the answers speak of the editor's present text. */
  get isCurrent(): boolean {
    return this.#answered === this.#text;
  }

  get isFinished(): boolean {
    return this.isCurrent && this.#isFinished;
  }

  get isStopped(): boolean {
    return this.#stopAt !== null && this.pending !== null && this.pending.to > this.#stopAt;
  }

  open(text: Text, setting: Setting): void {
    this.#setting = setting;
    this.answers = [];
    this.#text = text;
    this.checkAgain();
  }

  checkAgain(): void {
    this.engine.interrupt();
    this.#refusals.clear();
    this.#fatal.clear();
    this.#sent = this.#answered = this.pending = this.leftOpen = null;
    this.#stopAt = null;
    void this.settled();
    this.onChange?.();
  }

  /** `from` is where the first change is. A command that runs before it is left to finish. */
  edit(text: Text, from: number): void {
    if (this.#working && this.pending && from < this.pending.to) this.engine.interrupt();
    this.#text = text;
    this.#stopAt = null;
    this.#fatal.clear();
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => {
      this.#timer = 0;
      void this.settled();
    }, PAUSE_IN_TYPING);
    this.onChange?.();
  }

  stop(): void {
    if (this.#working && this.pending && !this.isStopped) {
      this.#refusals.set(this.#upToPending(), STOPPED);
      this.#stopAt = this.pending.to;
    } else if (!this.isFinished) this.#stopAt ??= 0;
    this.engine.interrupt();
    this.onChange?.();
  }

  /** A question about the present text, which comes in between two commands. */
  async ask<M extends Method>(method: M, call: Call<M>): Promise<Result<M>> {
    const question = method + JSON.stringify(call);
    if (this.#fatal.has(question)) throw new Lost(false); // some are asked after every check, so after every restart
    this.#sync();
    try {
      return await this.engine.call(method, call);
    } catch (error) {
      if (error instanceof Lost && error.wasRunning && method !== "submit") this.#fatal.add(question);
      throw error;
    }
  }

  /** A question about a place, which waits until the commands before that are checked. */
  async askAt<M extends "complete" | "describe" | "definition">(method: M, offset: number): Promise<Result<M>> {
    const text = this.#text;
    this.#sync();
    await this.#synced;
    while (text === this.#text && this.pending && this.pending.to < offset && !this.isStopped) {
      await Promise.race([this.settled(), new Promise<void>((resolve) => this.#awaitingProgress.push(resolve))]);
    }
    return this.ask(method, { at: positionAt(text, offset) });
  }

  /** Resolves when all is checked, or checking is stopped. */
  settled(): Promise<void> {
    this.#sync();
    this.#working ??= this.#work().finally(() => {
      this.#working = null;
    });
    return this.#working;
  }

  async #work(): Promise<void> {
    for (;;) {
      const synced = this.#synced;
      await synced;
      if (synced !== this.#synced) continue;
      const isTyping = this.#timer !== 0 && !this.isCurrent;
      if (this.#isFinished || isTyping || this.isStopped) return;
      await this.#advance();
    }
  }

  async #advance(): Promise<void> {
    const text = this.#answered ?? this.#text;
    const setting = this.#setting;
    const command = this.#upToPending();
    const refusal = this.#refusals.get(command) ?? null;
    try {
      this.#take(await this.engine.call("advance", { refusal }), text, setting);
      if (refusal === null && this.#upToPending() !== command) this.#refusals.delete(command); // it ended just in time
      if (this.#isFinished || refusal === CRASHED) this.#restarts = 0;
    } catch (error) {
      if (!(error instanceof Lost)) this.#giveUp(error);
      else if (error.wasRunning && text === this.#text && !this.#refusals.has(command)) {
        this.#refusals.set(command, CRASHED);
      }
    }
  }

  #sync(): void {
    const text = this.#text;
    const setting = this.#setting;
    if (this.#sent === text) return;
    const progress =
      this.#sent === null
        ? this.engine.call("open", { ...setting, text: text.toString() })
        : this.engine.call("edit", { text: text.toString() });
    this.#sent = text;
    this.#synced = progress.then(
      (progress) => this.#take(progress, text, setting),
      (error: unknown) => {
        if (!(error instanceof Lost)) this.#giveUp(error);
      },
    );
  }

  #take(progress: Progress, text: Text, setting: Setting): void {
    if (setting !== this.#setting) return;
    this.answers.splice(progress.kept, Infinity, ...progress.answers.map((answer) => placed(text, answer)));
    this.pending = progress.pending && stretchOf(text, progress.pending);
    this.leftOpen = progress.left_open && findingOf(text, progress.left_open);
    this.#isFinished = progress.is_finished;
    this.#answered = text;
    for (const wake of this.#awaitingProgress.splice(0)) wake();
    this.onChange?.();
  }

  /** Python refused the call itself, as it does for a text that is too large. */
  #giveUp(error: unknown): void {
    this.answers = [];
    this.leftOpen = { from: 0, to: 0, code: "limit", message: error instanceof Error ? error.message : String(error) };
    this.pending = this.#sent = null;
    this.#isFinished = true;
    this.#answered = this.#text;
    this.onChange?.();
  }

  #upToPending(): string {
    return (this.pending && this.#answered?.sliceString(0, this.pending.to)) ?? "";
  }
}
