import { readFile } from "node:fs/promises";
import { expect } from "@playwright/test";
import { test } from "./site.ts";

test("the tour has goals, a graph, a derivation that folds and redexes to click", async ({ app }) => {
  await app.visit("example/tour");
  await expect(app.status).toHaveText("All accepted");
  await app.editor.getByText("simpl", { exact: true }).click();
  await expect(app.page.locator("#goals")).toContainText("ih : m + k = k + m");

  await expect(app.card("graph").locator("svg .term")).toHaveCount(6);
  const premise = app.card("derive").getByText("refl 2 : 2 = 2");
  await expect(premise).toBeVisible();
  await app.card("derive").locator("summary").first().click();
  await expect(premise).toBeHidden();

  const term = app.card("step").locator(".term.present");
  await term.locator(".redex .redex").click();
  await expect(term).toHaveText("(λn : nat. n + n) (succ (1 + 0))");
  await app.card("step").locator(".choice").first().press("Enter");
  await expect(term).toHaveText("succ (1 + 0) + succ (1 + 0)");
  await app.click("Step back");
  await expect(term).toHaveText("(λn : nat. n + n) (succ (1 + 0))");

  const downloaded = app.page.waitForEvent("download");
  await app.card("derive").getByLabel("Export").selectOption("tex");
  expect(await readFile(await (await downloaded).path(), "utf8")).toContain("bussproofs");
});

test("an error is shown in place, and a fix mends it", async ({ app }) => {
  await app.newFile("check /* 𝔹 */ True;");
  await expect(app.editor.locator(".cm-lintRange-error")).toHaveText("True");
  await app.card("check").locator(".fix").first().click();
  await expect(app.status).toHaveText("All accepted");
  await expect(app.editor).toContainText("import logic;");
});

test("names are completed, described and followed into the library, by keys alone", async ({ app }) => {
  const { keyboard } = app.page;
  await app.newFile("import logic;\ncheck ");
  await keyboard.type("\\lamb");
  await keyboard.press("Tab");
  await expect(app.editor).toContainText("check λ");
  await keyboard.type("x : True => triv");
  await expect(app.page.getByRole("option").getByText("trivial", { exact: true })).toBeVisible();
  await keyboard.press("ArrowDown");
  await keyboard.press("Tab");
  await expect(app.editor).toContainText("=> trivial");
  await keyboard.type(";");
  await expect(app.card("check")).toContainText("True → True");
  await keyboard.press("ArrowLeft");
  await keyboard.press("Control+i");
  await expect(app.page.locator(".description")).toContainText("constructor trivial : True");
  await keyboard.press("Control+b");
  await expect(app.page.getByLabel("File name")).toHaveValue("logic.cac");
  await keyboard.type("!");
  await expect(app.page.locator(".cm-activeLine")).toHaveText(/^\s*\| trivial : True;$/);
  await expect(app.status).toHaveText("All accepted");
  await keyboard.press("Control+j");
  await expect(app.page.getByRole("textbox", { name: "Prompt" })).toBeFocused();
});

test("the prompt goes on from the file, and waits for the rest of a command", async ({ app }) => {
  await app.newFile("import bool; def a := true;");
  await app.submit("def b :=");
  await expect(app.page.locator("#entry .cm-line")).toHaveCount(2);
  await app.submit("a && a;");
  await app.submit("b");
  await expect(app.lastAnswer).toContainText("true : bool");
  await app.editor.fill("import bool; def a := false;");
  await app.page.getByRole("textbox", { name: "Prompt" }).press("ArrowUp");
  await app.page.keyboard.press("Enter");
  await expect(app.lastAnswer).toContainText("false : bool");
});

test("a lesson waits on its exercise until the kernel accepts an answer", async ({ app }) => {
  const standing = app.page.locator(".standing");
  const next = app.page.getByRole("button", { name: "Next" });
  await app.click("Lessons");
  await app.page.getByRole("link", { name: "First steps" }).click();
  await expect(next).toBeVisible();
  while (await next.isEnabled()) await next.click();
  await app.page.keyboard.insertText("def triple (n : nat) := n + n;");
  await expect(standing).toContainText("Not yet: it must pass assert triple 1 == 3");
  await expect(next).toBeDisabled();
  await app.page.keyboard.press("ArrowLeft");
  await app.page.keyboard.insertText(" + n");
  await expect(standing).toContainText("Right");
  while (await next.isEnabled()) await next.click();
  await app.click("Skip");
  await expect(app.page.locator(".part h3 span")).toHaveText(["solved", "skipped"]);
  await expect(app.editor).toContainText("def squares");
  await expect(app.status).toHaveText("All accepted");
});

test("the theme can be switched, and a narrow screen needs no scrolling sideways", async ({ app }) => {
  const { page } = app;
  const [light, dark] = ["rgb(245, 246, 250)", "rgb(18, 20, 27)"];
  await app.visit("example/tour");
  await page.emulateMedia({ colorScheme: "dark" });
  await expect(page.locator("body")).toHaveCSS("background-color", dark);
  await app.click("Light or dark");
  await expect(page.locator("body")).toHaveCSS("background-color", light);

  const wide = page.viewportSize();
  await page.setViewportSize({ width: 360, height: 700 });
  await expect(app.card("graph")).toBeVisible();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect((await app.editor.boundingBox())?.width).toBeGreaterThan(280);
  if (wide) await page.setViewportSize(wide);
});
