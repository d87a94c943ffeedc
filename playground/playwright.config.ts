import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const onPath = (process.env.PATH ?? "")
  .split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));

export default defineConfig({
  testDir: "tests",
  workers: 1,
  retries: process.env.CI ? 2 : 0, // a test that passes only on a retry is reported as flaky
  reporter: "list",
  timeout: 120_000,
  expect: { timeout: 40_000 },
  use: {
    viewport: { width: 1360, height: 820 },
    launchOptions: {
      executablePath: process.env.CHROMIUM ?? onPath.find(existsSync),
      args: [
        "--disable-gpu",
        "--disable-quic",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-lcd-text",
        "--font-render-hinting=none",
      ],
    },
  },
});
