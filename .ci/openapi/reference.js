// Signs in on the service example's reference page, and adds a note from there.

import assert from "node:assert/strict";
import { chromium } from "playwright-core";

const [origin, executablePath] = process.argv.slice(2);
const args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];
const browser = await chromium.launch({ executablePath, args });
try {
  const page = await browser.newPage({ viewport: { width: 1100, height: 900 } });
  page.setDefaultTimeout(120_000);
  const faults = [];
  // A load that the page's policy blocks shows as an error in the console.
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  await page.route((url) => url.origin !== origin, (route) => {
    faults.push(`a request for ${route.request().url()}`);
    return route.abort();
  });

  await page.goto(`${origin}/docs`);
  await page.getByRole("button", { name: "Authorize", exact: true }).click();
  await page.locator("input[name=username]").fill("ann");
  await page.locator("input[name=password]").fill("demo");
  await page.getByRole("button", { name: "Apply credentials" }).click();
  await page.getByRole("button", { name: "Close", exact: true }).last().click();

  const operation = page.locator("#operations-notes-create_note");
  await operation.getByText("Adds a note").click();
  await operation.getByRole("button", { name: "Try it out" }).click();
  const [response] = await Promise.all([
    page.waitForResponse(`${origin}/notes`),
    operation.getByRole("button", { name: "Execute" }).click(),
  ]);
  assert.equal(response.status(), 201);
  const { author, text } = await response.json();
  assert.deepEqual({ author, text }, { author: "ann", text: "Buy milk" });

  await operation.locator(".live-responses-table").getByText("201").waitFor();
  await page.screenshot({ path: "reference.png", fullPage: true });
  assert.equal(await page.title(), "Notes");
  assert.deepEqual(faults, []);
  console.log("The page signed in and added a note, and asked no other host for anything.");
} finally {
  await browser.close();
}
