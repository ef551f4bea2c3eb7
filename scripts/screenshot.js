// Usage: node scripts/screenshot.js PAGE#ADDRESS KEYS PICTURE
// Opens a page of nsview, presses each of the keys, and saves what the browser shows.
import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const [address, keys, path] = process.argv.slice(2);
const [file, hash = ""] = address.split("#");
const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, reducedMotion: "reduce" });

await page.goto(`${pathToFileURL(file)}#${hash}`);
await page.waitForFunction(() => "nsview" in window);
for (const key of keys) await page.keyboard.press(key);
await page.evaluate(() => new Promise(requestAnimationFrame));
await page.screenshot({ path });
await browser.close();
