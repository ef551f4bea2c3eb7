// Usage: node view.js [NAME]...
// Times nsview, and its pages in headless Chromium without a GPU. Each figure is the best of ROUNDS (3).
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { availableParallelism, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launch } from "../view/chromium.js";

const CASES = {
  million: "dumbbell.lua --set seconds=0.56",
  "wired-1000": "internet.lua --set nodes=1000",
  "radios-1000": "manet.lua --set nodes=1000 --set seconds=5",
  "ten-million": "dumbbell.lua --set seconds=4.1",
};
const ROUNDS = Number(process.env.ROUNDS ?? 3);
const PLAYED_MS = 3000;

const work = mkdtempSync(join(tmpdir(), "nsview-bench-"));
process.on("exit", () => rmSync(work, { recursive: true }));
process.on("SIGINT", () => process.exit(130));

const env = { ...process.env, HERE: fileURLToPath(new URL(".", import.meta.url)) };
const shell = (command) =>
  execFileSync("bash", ["-o", "pipefail", "-c", command], { cwd: work, env, encoding: "utf8" });

function timeProgram() {
  const command = "/usr/bin/time -f '%e %M' -o used nsview -o page.html trace 2>log || { cat log >&2; exit 1; }";
  const [seconds, kilobytes] = shell(`${command}; cat used`).split(" ").map(Number);
  return { seconds, megabytes: kilobytes / 1024 };
}

/** Runs in the page, which is playing. Counts the frames that show a new time. */
async function countFrames(milliseconds) {
  const { stage } = window.nsview;
  const began = await new Promise(requestAnimationFrame);
  let [now, frames, shown] = [began, 0, stage.scene.time];
  while (now - began < milliseconds) {
    now = await new Promise(requestAnimationFrame);
    frames += Number(stage.scene.time !== shown);
    shown = stage.scene.time;
  }
  return (1000 * frames) / (now - began);
}

/** Opens the page until its first picture, and plays it at its own speed: from there, and from the middle. */
async function timePage(browser) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, offline: true });
  await page.goto(pathToFileURL(join(work, "page.html")).href);
  await page.waitForFunction(() => window.nsview, undefined, { timeout: 0 });
  const opening = await page.evaluate(() => new Promise(requestAnimationFrame).then(() => performance.now() / 1000));
  const first = await page.evaluate(countFrames, PLAYED_MS);
  const animated = await page.evaluate(() => {
    const { state } = window.nsview;
    state.seek((state.run.header.from + state.run.header.to) / 2);
    state.change("pace", { isPlaying: true });
    return state.run.events.count;
  });
  const middle = await page.evaluate(countFrames, PLAYED_MS);
  await page.close();
  return { opening, animated, first, middle };
}

async function measure(browser, words) {
  shell(`nsgen "$HERE"/${words} | nsrun >trace`);
  const rounds = [];
  for (let n = 0; n < ROUNDS; n++) rounds.push({ ...timeProgram(), ...(await timePage(browser)) });
  const best = (choose, key, decimals) => choose(...rounds.map((round) => round[key])).toFixed(decimals);
  return [
    shell("wc -l <trace").trim(),
    best(Math.min, "seconds", 2),
    best(Math.min, "megabytes", 0),
    rounds[0].animated,
    (statSync(join(work, "page.html")).size / 1e6).toFixed(1),
    best(Math.min, "opening", 2),
    best(Math.max, "first", 0),
    best(Math.max, "middle", 0),
    loadavg()[0].toFixed(1),
  ];
}

const print = (name, cells) => console.log(name.padEnd(12) + cells.map((cell) => String(cell).padStart(11)).join(""));

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES);
if (!names.every((name) => Object.hasOwn(CASES, name))) {
  console.error(`view.js: unknown benchmark; choose among ${Object.keys(CASES).join(", ")}`);
  process.exit(2);
}
const browser = await launch();
console.log(`Chromium ${browser.version()}, on ${availableParallelism()} cores`);
print("", ["records", "nsview s", "peak MB", "animated", "page MB", "opens s", "fps start", "fps middle", "load"]);
for (const name of names) print(name, await measure(browser, CASES[name]));
await browser.close();
