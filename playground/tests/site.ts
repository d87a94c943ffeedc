/** The built site on the loopback address, as the plainest of hosts would serve it: under a sub-path, with few types. */

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";
import { test as plainTest, expect, type Locator, type Page } from "@playwright/test";

const DIST = new URL("../dist/", import.meta.url);
const FOLDER = "/some/course/";
const TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

export class Playground {
  /** Uncaught errors, and requests that leave the site. */
  readonly faults: string[] = [];
  readonly editor: Locator;
  readonly status: Locator;

  constructor(
    readonly page: Page,
    readonly site: string,
  ) {
    this.editor = page.getByRole("textbox", { name: "Editor" });
    this.status = page.locator("#status");
    page.on("pageerror", (error) => this.faults.push(error.message));
    page.on("request", (request) => {
      if (!request.url().startsWith(site) && !request.url().startsWith("blob:")) this.faults.push(request.url());
    });
    page.on("dialog", (dialog) => void dialog.accept());
  }

  async visit(route: string): Promise<void> {
    await this.page.goto(`${this.site}#${route}`);
  }

  async newFile(text: string): Promise<void> {
    await this.page.keyboard.press("Control+k");
    await this.click("New file");
    await this.page.keyboard.insertText(text);
  }

  async append(text: string): Promise<void> {
    await this.editor.press("Control+End");
    await this.page.keyboard.insertText(text);
  }

  async click(name: string): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).last().click();
  }

  async submit(text: string): Promise<void> {
    await this.page.getByRole("textbox", { name: "Prompt" }).focus();
    await this.page.keyboard.insertText(text);
    await this.page.keyboard.press("Enter");
  }

  card(word: string): Locator {
    return this.page.locator(`#cards .card[data-word="${word}"]`).last();
  }

  get lastAnswer(): Locator {
    return this.page.locator("#log > :last-child");
  }
}

/** Starting Python takes seconds, so `app` is one page for all the tests that can do with that. */
export const test = plainTest.extend<{ app: Playground }, { site: string; shared: Playground }>({
  site: [
    async ({}, use) => {
      const server = createServer((request, response) => {
        const { pathname } = new URL(request.url ?? "", "http://localhost");
        const name = pathname.startsWith(FOLDER) ? pathname.slice(FOLDER.length) || "index.html" : "outside";
        readFile(new URL(`./${name}`, DIST)).then(
          (content) => response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "text/plain" }).end(content),
          () => response.writeHead(404).end(),
        );
      });
      await once(server.listen(0, "127.0.0.1"), "listening");
      await use(`http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`);
      server.close();
    },
    { scope: "worker" },
  ],
  shared: [
    async ({ browser, site }, use, { project }) => {
      const { viewport, deviceScaleFactor } = project.use;
      const context = await browser.newContext({ viewport, deviceScaleFactor });
      const app = new Playground(await context.newPage(), site);
      await app.page.goto(site);
      await use(app);
    },
    { scope: "worker" },
  ],
  app: async ({ shared }, use) => {
    await use(shared);
    expect(shared.faults).toEqual([]);
  },
});
