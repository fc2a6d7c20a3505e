import { defineConfig } from "vite";

export default defineConfig({
  base: "./",
  worker: { format: "iife" },
  server: { fs: { allow: [".."] } },
  build: { target: "es2022", modulePreload: { polyfill: false }, assetsInlineLimit: 0 },
});
