import { fileURLToPath } from "node:url";
import { expect } from "@playwright/test";
import { test } from "../tests/site.ts";

test("docs/playground.png", async ({ app }) => {
  const { page } = app;
  await expect(app.status).toHaveText("All accepted");
  await app.submit("eval 20 + 22");
  await expect(app.lastAnswer).toContainText("42");
  await app.editor.getByText("simpl", { exact: true }).click();
  await expect(page.locator("#goals")).toContainText("ih");
  await page.mouse.move(0, 0);
  await page.locator("#editor .cm-scroller").evaluate((editor) => (editor.scrollTop = 78));
  await app.card("graph").evaluate((card: HTMLElement) => card.closest("#results")?.scrollTo(0, card.offsetTop - 9));
  await expect(page.locator(".cm-tooltip")).toHaveCount(0);
  await page.screenshot({ path: fileURLToPath(new URL("../../docs/playground.png", import.meta.url)) });
});
