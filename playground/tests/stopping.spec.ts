import { expect } from "@playwright/test";
import { Playground, test } from "./site.ts";

const LOOP = "symbol A : *; symbol a : A;\ntrust termination symbol loop : A -> A | loop x --> loop x;\n";

test("Stop and an edit end a loop, and the worker lives on", async ({ app }) => {
  await app.newFile(`${LOOP}eval loop a;\ncheck a;`);
  await expect(app.status).toHaveText("Checking line 3");
  const worker = app.page.workers().at(-1);
  await app.click("Stop");
  await expect(app.page.locator("#cards")).toContainText("the command was stopped");
  await expect(app.status).toHaveText("Stopped");
  await app.append("\n");
  await expect(app.status).toHaveText("1 error");
  await expect(app.card("check")).toContainText("a : A");

  await app.click("Check again");
  await expect(app.status).toHaveText("Checking line 3");
  await app.editor.fill(LOOP);
  await expect(app.status).toHaveText(/accepted/i);

  await app.submit("loop a");
  await expect(app.status).toHaveText("Running");
  await app.page.waitForTimeout(300); // for the command to begin
  await app.page.keyboard.press("Control+.");
  await expect(app.lastAnswer).toContainText("Stopped");
  expect(app.page.workers().at(-1)).toBe(worker);
});

test("a worker that dies is replaced, and the file and the prompt are replayed without the culprit", async ({
  app,
}) => {
  await app.newFile("symbol A : *; symbol a : A;\n");
  await app.submit("def b := a");
  await expect(app.lastAnswer).toContainText("def b : A");
  const worker = app.page.workers().at(-1);
  await worker?.evaluate(() => {
    const report = postMessage as (report: unknown) => void;
    self.postMessage = (message: { reply?: string }) => {
      if (message.reply?.includes("culprit")) throw new RangeError("Maximum call stack size exceeded");
      report(message);
    };
  });
  await app.append("symbol culprit : A;\ncheck a;");
  await expect(app.page.locator("#cards")).toContainText("was restarted");
  await expect(app.card("check")).toContainText("a : A");
  await app.submit("b");
  await expect(app.lastAnswer).toContainText("a : A");
  await expect.poll(() => app.page.workers()).not.toContain(worker);
});

test("a worker that does not hear Stop is replaced", async ({ app }) => {
  await app.newFile(LOOP);
  await expect(app.status).toHaveText(/accepted/i);
  const worker = app.page.workers().at(-1);
  await worker?.evaluate(() => {
    XMLHttpRequest.prototype.send = () => {
      throw new Error("this browser cannot read a blob");
    };
  });
  await app.append("eval loop a;\ncheck a;");
  await expect(app.status).toHaveText("Checking line 3");
  await app.click("Stop");
  await expect(app.page.locator("#cards")).toContainText("the command was stopped");
  await expect(app.status).toHaveText("Stopped");
  await app.submit("check loop");
  await expect(app.lastAnswer).toContainText("loop : A → A");
  await expect.poll(() => app.page.workers()).not.toContain(worker);
});

test("the page is usable before Python, survives a failed download, and has a time limit", async ({ page, site }) => {
  const app = new Playground(page, site);
  await page.context().route("**/*.wasm", (route) => route.fulfill({ status: 503 }), { times: 1 });
  await page.goto(`${site}?timeout=1`);
  await expect(app.editor.locator(".is-keyword").first()).toHaveText("inductive");
  await expect(page.locator("#starting")).toContainText("could not be loaded (503)");
  await app.newFile(`${LOOP}eval loop a;`);
  await app.click("Try again");
  await expect(page.getByRole("progressbar", { name: "Loading" })).toBeVisible();
  await expect(app.card("eval")).toContainText("time limit of 1 s");
});
