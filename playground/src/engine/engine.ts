/** The page's end of the worker: it queues calls, interrupts them, and starts a new worker when one dies. */

import type { Call, Method, Report, Request, Result } from "../protocol.ts";

const GRACE = 4000; // milliseconds for an interrupted call to end, before its worker is ended

export type Phase = { name: "loading"; fraction: number } | { name: "ready" } | { name: "failed"; reason: string };

/** The call was lost with its worker. `wasRunning` is false for one that only waited. */
export class Lost extends Error {
  constructor(readonly wasRunning: boolean) {
    super("the checker had to be restarted");
  }
}

interface Waiting {
  request: Request;
  resolve(result: never): void;
  reject(error: Error): void;
}

export class Engine {
  phase: Phase = { name: "loading", fraction: 0 };
  onPhase?: () => void;
  /** Comes before any call to the new worker, which knows nothing. */
  onRestart?: () => void;

  #worker: Worker;
  #waiting: Waiting[] = [];
  #ticket = newTicket();
  readonly #probe = newTicket();

  constructor(private readonly timeout: number) {
    this.#worker = this.#spawn();
  }

  call<M extends Method>(method: M, call: Call<M>): Promise<Result<M>> {
    const request: Request = { kind: "call", method, call: JSON.stringify(call), ticket: this.#ticket };
    return new Promise((resolve, reject) => {
      this.#waiting.push({ request, resolve, reject });
      if (this.phase.name === "ready") this.#worker.postMessage(request);
    });
  }

  /** The calls made so far give up if they take long. */
  interrupt(): void {
    const running = this.#waiting[0];
    if (!running || this.phase.name !== "ready") return;
    URL.revokeObjectURL(this.#ticket);
    this.#ticket = newTicket();
    setTimeout(() => {
      if (this.#waiting[0] === running) this.restart();
    }, GRACE);
  }

  restart(): void {
    const lost = this.#waiting;
    const wasReady = this.phase.name === "ready";
    this.#worker.terminate();
    this.#waiting = [];
    this.#worker = this.#spawn();
    this.#enter({ name: "loading", fraction: 0 });
    this.onRestart?.();
    lost.forEach((waiting, index) => waiting.reject(new Lost(wasReady && index === 0)));
  }

  #spawn(): Worker {
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Report>) => {
      if (worker === this.#worker) this.#receive(data);
    });
    worker.addEventListener("error", (event) => {
      if (worker === this.#worker) this.#receive({ kind: "died", reason: event.message || "its script is missing" });
    });
    const start: Request = { kind: "start", site: document.baseURI, probe: this.#probe, timeout: this.timeout };
    worker.postMessage(start);
    return worker;
  }

  #receive(report: Report): void {
    switch (report.kind) {
      case "loading":
        if (this.phase.name === "loading") this.#enter({ name: "loading", fraction: report.fraction });
        break;
      case "ready":
        for (const { request } of this.#waiting) this.#worker.postMessage(request);
        this.#enter({ name: "ready" });
        break;
      case "reply":
        this.#answer(JSON.parse(report.reply) as { result: never; refusal?: string });
        break;
      case "died":
        console.warn(report.reason);
        if (this.phase.name === "ready") this.restart();
        else this.fail(report.reason);
    }
  }

  /** Gives up until `restart`. */
  fail(reason: string): void {
    this.#worker.terminate();
    this.#enter({ name: "failed", reason });
  }

  #answer(reply: { result: never; refusal?: string }): void {
    const waiting = this.#waiting.shift();
    if (reply.refusal === undefined) waiting?.resolve(reply.result);
    else waiting?.reject(new Error(reply.refusal));
  }

  #enter(phase: Phase): void {
    this.phase = phase;
    this.onPhase?.();
  }
}

function newTicket(): string {
  return URL.createObjectURL(new Blob(["go on"]));
}
