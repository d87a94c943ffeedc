import { defineConfig } from "@playwright/test";
import config from "../playwright.config.ts";

export default defineConfig(config, {
  testDir: ".",
  outputDir: "../test-results",
  use: { viewport: { width: 1280, height: 860 }, deviceScaleFactor: 1.25 },
});
