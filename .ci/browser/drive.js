// Drives the browser example from two windows, and then shuts its server down under them.

import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFile } from "node:fs/promises";
import { chromium } from "playwright-core";

const [origin, api, server, executablePath] = process.argv.slice(2);
const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const browser = await chromium.launch({ executablePath, args });
const faults = [];
const shows = (page, selector, text) => page.locator(selector, { hasText: text }).waitFor();

async function open(name) {
  const page = await browser.newPage({ viewport: { width: 960, height: 520 } });
  page.setDefaultTimeout(120_000);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  await page.goto(`${origin}/?name=${encodeURIComponent(name)}`);
  await shows(page, "#events-state", "live");
  await shows(page, "#lines li", `${name} has joined`);
  return page;
}

try {
  assert.notEqual(origin, api);
  const [ann, zoe] = [await open("Ann"), await open("Zoë")];

  const [name, buffer] = ["résumé #1.bin", randomBytes(3_000_000)];
  await ann.getByLabel("File").setInputFiles({ name, buffer, mimeType: "application/octet-stream" });
  await ann.getByRole("button", { name: "Upload" }).click();
  await shows(ann, "#result", "Stored");
  const [download] = await Promise.all([zoe.waitForEvent("download"), zoe.getByRole("button", { name: "Download" }).click()]);
  assert.ok(buffer.equals(await readFile(await download.path())), "the download differs from the upload");
  console.log("One window uploaded a file; the other got its event and downloaded the same bytes.");

  for (const [from, to, line] of [[ann, zoe, "Did it <b>arrive</b>?"], [zoe, ann, "Yes 👍"]]) {
    await from.getByLabel("Message").fill(line);
    await from.getByRole("button", { name: "Send" }).click();
    await shows(to, "#lines li", line);
  }
  console.log("Messages went both ways.");
  await zoe.screenshot({ path: "page.png" });
  assert.deepEqual(faults, []);

  assert.equal(await ann.evaluate(async (api) => (await fetch(`${api}/files/none`)).status, api), 404);
  console.log("The page can read a refusal.");

  process.kill(Number(server), "SIGTERM");
  await shows(zoe, "#chat-state", "closed with 1001");
  await shows(zoe, "#events-state", "reconnecting");
  // Chromium reports a stream that was cut off in these words.
  assert.deepEqual(faults.filter((fault) => fault.includes("INCOMPLETE_CHUNKED_ENCODING")), []);
  console.log("At shutdown the chat closed with 1001, and the event stream ended.");
} finally {
  await browser.close();
}
