// For node:test: shows what fails, and ends with the counts, as tests/run.sh does.
export default async function* report(events) {
  let [passed, failed] = [0, 0];
  for await (const { type, data } of events) {
    if (type === "test:pass" && !data.skip) passed++;
    if (type !== "test:fail") continue;
    const { cause, message } = data.details.error;
    failed++;
    yield `not ok ${data.name}\n${String(cause?.stack ?? message).replace(/^/gm, "# ")}\n`;
  }
  if (passed === 0) process.exitCode = 1;
  yield `${passed} passed, ${failed} failed\n`;
}
