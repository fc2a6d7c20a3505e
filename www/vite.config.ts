import { defineConfig } from "vite";
import { viteSingleFile } from "vite-plugin-singlefile";
import { checkedAddress, contentSecurityPolicy, offline, startScript } from "./build/plugins.ts";

export default defineConfig(({ mode }) => {
  const singleFile = mode === "single-file";
  return {
    base: "./",
    define: { "import.meta.env.BUSYWAIT_URL": JSON.stringify(checkedAddress(process.env.BUSYWAIT_URL)) },
    plugins: singleFile
      ? [startScript(), viteSingleFile(), contentSecurityPolicy(true)]
      : [startScript(), contentSecurityPolicy(false), offline()],
    // A module worker fails silently from file://.
    worker: { format: "iife" },
    server: { fs: { allow: [".."] } },
    build: {
      rolldownOptions: { checks: { pluginTimings: false } },
      target: ["chrome114", "firefox125", "safari17"],
      modulePreload: { polyfill: false },
      assetsInlineLimit: 0,
    },
  };
});
