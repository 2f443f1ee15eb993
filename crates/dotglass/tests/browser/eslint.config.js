import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["page.build.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
  { files: ["report.js"], languageOptions: { globals: globals.node } },
];
