// Uses two HTML reports in Chromium: one with a lost letter and a channel named like a tag, and one
// of 100,000 transfers. `node report.js SMALL LARGE` exits 0 if all is well.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium").toString().trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
const page = await browser.newPage();
/** @type {string[]} */
const troubles = [];
page.on("pageerror", (error) => troubles.push(error.message));
page.on("dialog", (dialog) => troubles.push(`dialog: ${dialog.message()}`));
page.on("request", (request) => /^(file|data):/.test(request.url()) || troubles.push(request.url()));

/** @param {string} selector */
const text = (selector) => page.locator(selector).first().innerText();
/** @param {string} selector */
const pixels = (selector) => page.locator(selector).evaluate((canvas) => /** @type {HTMLCanvasElement} */ (canvas).toDataURL());

try {
  await page.goto(pathToFileURL(process.argv[2]).href);
  assert.match(await text("#lines"), /<img\/src=x\/onerror=alert\(1\)>/);
  assert.equal(await page.locator("img").count(), 1);
  assert.match(await text(".ddram"), /r\s+72\s+a\s+61\s+p\s+70/);
  const atEnd = [await pixels("#glass"), await pixels("#waveform")];

  await page.locator(".finding").focus();
  await page.keyboard.press("Enter");
  assert.match(await text("#now"), /^59\.70/);
  assert.match(await text(".row.chosen"), /'W'\s+lost/);
  assert.doesNotMatch(await text(".ddram"), /72/);
  assert.notEqual(await pixels("#glass"), atEnd[0]);
  assert.notEqual(await pixels("#waveform"), atEnd[1]);

  await page.keyboard.press("ArrowDown");
  assert.match(await text(".row.chosen"), /'r' to DDRAM 0x00/);
  await page.keyboard.press("End");
  assert.equal(await pixels("#glass"), atEnd[0]);
  await page.locator("#time").fill("0");
  assert.match(await text("#memories"), /8-bit · one line · display off/);

  await page.goto(pathToFileURL(process.argv[3]).href);
  assert.equal(await text("#count"), "100,032");
  await page.locator("#time").fill("1000");
  assert.match(await text(".row.chosen"), /^50\d\d\./);
  assert.ok((await page.locator("*").count()) < 2000, "only the rows in sight exist");
  assert.deepEqual(troubles, []);
} finally {
  await browser.close();
}
