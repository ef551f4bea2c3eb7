// Starts the machine's Chromium: the program that CHROMIUM names, or else the one on the PATH.
import { existsSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { chromium } from "playwright-core";

const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

export function launch() {
  const name = process.env.CHROMIUM || "chromium";
  const folders = name.includes("/") ? ["."] : process.env.PATH.split(delimiter);
  const executablePath = folders.map((folder) => resolve(folder, name)).find((path) => existsSync(path));
  if (!executablePath) throw new Error(`cannot find ${name}; install Chromium, or set CHROMIUM to its path`);
  return chromium.launch({ executablePath, args: [...FLAGS, "--disable-sync", "--no-first-run"] });
}
