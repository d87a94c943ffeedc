import { defineConfig } from "vite";
import { generate } from "./tools/generate.ts";

export default defineConfig(async ({ isPreview }) => ({
  base: "./",
  publicDir: "generated/public",
  define: isPreview ? {} : { RUNTIME: JSON.stringify(await generate()) },
  worker: { format: "es" as const },
  build: { assetsInlineLimit: 0, chunkSizeWarningLimit: 1000, license: { fileName: "licenses/scripts.md" } },
}));
