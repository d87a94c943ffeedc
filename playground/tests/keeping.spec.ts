import { readFile } from "node:fs/promises";
import { deflateRawSync } from "node:zlib";
import { expect } from "@playwright/test";
import { Playground, test } from "./site.ts";

const linkTo = (text: string) => `text=${deflateRawSync(text).toString("base64url")}`;

test("files are opened, import each other and are downloaded", async ({ app }) => {
  await app.page.locator("#picker").setInputFiles([
    { name: "base.cac", mimeType: "text/plain", buffer: Buffer.from("\ufeffsymbol α : *;\r\n", "utf16le") },
    { name: "top.cac", mimeType: "text/plain", buffer: Buffer.from("import base;\ncheck α;") },
  ]);
  await expect(app.card("check")).toContainText("α : *");
  const downloaded = app.page.waitForEvent("download");
  await app.click("Download");
  const file = await downloaded;
  expect([file.suggestedFilename(), await readFile(await file.path(), "utf8")]).toEqual([
    "top.cac",
    "import base;\ncheck α;",
  ]);
});

test("text from a link stays text, wherever it is shown", async ({ app }) => {
  const markup = "<img src=x onerror=alert(1)>";
  const text = `// ${markup}\nsymbol A : *; symbol f : A -> A -> A; symbol a : A; infixl 5 "<img>" := f;
    rule x <img> y --> x; graph a <img> a; derive a <img> a; step a <img> a; import "${markup}";`;
  await app.visit(linkTo(text));
  await expect(app.card("import")).toContainText(markup);
  for (const word of ["graph", "derive", "step"]) await expect(app.card(word).locator(".body")).toContainText("<img>");
  await expect(app.page.locator("main img[src], main img:not(.cm-widgetBuffer)")).toHaveCount(0);
});

test.describe("without Python", () => {
  test.beforeEach(({ context }) => context.route("**/pyodide*/*", (route) => route.abort()));

  test("a file, its name and the place in a lesson survive a reload", async ({ page, site }) => {
    const app = new Playground(page, site);
    await app.visit("lesson/first-steps");
    await app.click("Next");
    await app.newFile("symbol mine : *;");
    await page.getByLabel("File name").fill("nat");
    await page.keyboard.press("Enter");
    await page.goto(site);
    await expect(app.editor).toHaveText("symbol mine : *;");
    await expect(page.getByLabel("File name")).toHaveValue("nat_2.cac");
    await app.visit("lesson/first-steps");
    await expect(page.locator(".part")).toHaveCount(2);
    await app.click("Start again");
    await expect(page.locator(".part")).toHaveCount(1);
  });

  test("a link holds the text, and overwrites nothing", async ({ page, site }) => {
    const app = new Playground(page, site);
    await page.goto(site);
    await app.newFile("// λ, first");
    await app.click("Share");
    const field = page.getByLabel("Link", { exact: true });
    await expect(field).toBeVisible(); // the text is compressed first
    const link = await field.inputValue();
    await page.keyboard.press("Escape");
    await app.append(", mine");
    await page.goto(link);
    await expect(app.editor).toHaveText("// λ, first");
    await app.append(", theirs");
    await app.click("My files");
    await expect(page.locator("#entries strong")).toHaveText(["shared.cac", "untitled.cac"]);
    await page.getByRole("link", { name: "untitled.cac" }).click();
    await expect(app.editor).toHaveText("// λ, first, mine");

    await page.goto(link.slice(0, -4));
    await expect(page.locator("#toast")).toContainText("damaged");
    await app.visit(linkTo(" ".repeat(2 ** 21)));
    await expect(page.locator("#toast")).toContainText("too large");
    await expect(app.editor).toHaveText("// λ, first, mine");
  });

  test("a second tab follows the first, and a full storage is told", async ({ page, context, site }) => {
    const [first, second] = [new Playground(page, site), new Playground(await context.newPage(), site)];
    await page.goto(site);
    await first.newFile("// one");
    await second.page.goto(page.url());
    await second.append(", two");
    await expect(first.editor).toHaveText("// one, two");
    await page.evaluate(() => {
      Storage.prototype.setItem = () => {
        throw new DOMException("full", "QuotaExceededError");
      };
    });
    await first.append(", three");
    await expect(page.getByText("Not saved")).toBeVisible();
  });
});
