// Makes the traces and the pages, in a temporary folder, with the programs on the PATH.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const folder = mkdtempSync(join(tmpdir(), "nsview-test-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const env = { ...process.env, SCENARIOS: fileURLToPath(new URL("scenarios", import.meta.url)) };
const done = new Map();

/** Runs a command, only once, checks its status, and gives its `stdout` and `stderr`. */
export function shell(command, status = 0) {
  const options = { cwd: folder, env, encoding: "utf8", maxBuffer: 1 << 26 };
  if (!done.has(command)) done.set(command, spawnSync("bash", ["-o", "pipefail", "-c", command], options));
  const result = done.get(command);
  assert.equal(result.status, status, `${command}: status ${result.status}: ${result.stderr}`);
  return result;
}

export const read = (name) => readFileSync(join(folder, name), "utf8");
export const write = (name, text) => writeFileSync(join(folder, name), text);

const parseLines = (text) =>
  text
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

/** The file with the trace of scenarios/NAME.lua. */
export function traceOf(name) {
  shell(`nsgen "$SCENARIOS/${name}.lua" | nsrun >${name}.jsonl`);
  return `${name}.jsonl`;
}

export const recordsOf = (name) => parseLines(read(traceOf(name)));

export const nsstat = (options, file) => parseLines(shell(`nsstat --per-run ${options} ${file}`).stdout);

const pages = new Map();

/** The page that nsview makes with these arguments. `before` may be the start of a pipe. */
export function pageOf(words, { status = 0, before = "" } = {}) {
  if (!pages.has(before + words)) pages.set(before + words, `page-${pages.size}.html`);
  const name = pages.get(before + words);
  return { path: join(folder, name), stderr: shell(`${before} nsview -o ${name} ${words}`, status).stderr };
}
