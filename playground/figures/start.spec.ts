import type { Browser, Page } from "@playwright/test";
import { Playground, test } from "../tests/site.ts";

const VISITS = 3;

/** Seconds that pages have spent on the processor, which other work on the machine hardly changes. */
async function processorTime(browser: Browser): Promise<number> {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === "renderer" ? cpuTime : 0), 0);
}

async function statusIs(page: Page, words: string): Promise<void> {
  await page.waitForFunction((wanted) => document.getElementById("status")?.textContent === wanted, words);
}

test("the times in docs/playground.md", async ({ browser, site }) => {
  const timed = async (name: string, work: () => Promise<unknown>) => {
    const [processor, clock] = [await processorTime(browser), Date.now()];
    await work();
    const spent = (await processorTime(browser)) - processor;
    console.log(`${name}: ${spent.toFixed(1)} s of processor, ${((Date.now() - clock) / 1000).toFixed(1)} s of clock`);
  };
  for (let visit = 0; visit < VISITS; visit++) {
    const page = await browser.newPage();
    const app = new Playground(page, site);
    await timed("the page with its text", () => page.goto(site).then(() => app.editor.waitFor()));
    await timed("then the tour checked", () => statusIs(page, "All accepted"));
    await app.newFile("");
    await statusIs(page, "Ready");
    await timed("import prelude", () => app.append("import prelude;").then(() => statusIs(page, "All accepted")));
    await page.close();
  }
});
