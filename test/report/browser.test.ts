// report.html in headless Chromium. CHROMIUM names the browser, where it is not in a usual place.

import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { csv } from "../../src/io/csv.js";
import { provenanceOf } from "../../src/report/provenance.js";
import { saveOutcome } from "../../src/report/save.js";
import { scratchFile, scratchFolder } from "../io/scratch.js";
import { crystal, everything, rows } from "./samples.js";

const PLACES = [process.env.CHROMIUM, "/usr/bin/chromium", "/usr/bin/chromium-browser", "/usr/bin/google-chrome"];
const executablePath = PLACES.find((path) => path && existsSync(path));
const scf = [1, 1e-2, 2.5e-5].map((residual) => ({ energy: -7.9, residual }));

describe.skipIf(!executablePath)("the report in a browser", () => {
  let browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath })));
  afterAll(() => browser.close());

  /** Fails the test if the page throws, or asks for anything but itself. */
  async function open(result, { source, study, width = 1200 } = {}) {
    const folder = scratchFolder();
    await saveOutcome(folder, { result, fields: [] }, study, source);
    const address = pathToFileURL(join(folder, "report.html")).href;
    const page = await browser.newPage({ offline: true, viewport: { width, height: 900 } });
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => faults.push(message.text()));
    page.on("request", (request) => request.url() === address || faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await page.goto(address);
    return { page, folder };
  }

  const bluePixels = (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((_, i) => i % 4 === 0 && data[i + 2] - data[i] > 100).length;
  };

  it("draws every plot within a phone's width, and gives values on hover and after a zoom", async () => {
    const { page } = await open({ ...everything, scf }, { study: { rows, target: 1e-5 }, width: 360 });
    expect(await page.innerText("#results")).toMatch(/-7\.90000000 Ha[^]*3\.0e-5 Ha per atom/);
    const canvases = await page.locator("canvas").all();
    expect(canvases).toHaveLength(10);
    for (const canvas of canvases) expect(await canvas.evaluate(bluePixels)).toBeGreaterThan(100);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

    const plot = page.locator("section", { hasText: "Self-consistency" }).locator(".u-over");
    await plot.scrollIntoViewIfNeeded();
    const { x, y, width, height } = await plot.boundingBox();
    const moveTo = (across, down) => page.mouse.move(x + across * width, y + down * height, { steps: 2 });
    const tip = () => plot.locator(".tip").textContent();
    await moveTo(0.9, 0.9);
    await expect.poll(tip).toBe("Step: 3\nResidual: 2.50e-5");
    await moveTo(0.3, 0.2);
    await page.mouse.down();
    await moveTo(0.7, 0.7);
    await page.mouse.up();
    await moveTo(0.9, 0.9);
    await expect.poll(tip).toBe("Step: 2\nResidual: 1.00e-2");
  });

  it("keeps the user's words as text", async () => {
    const title = '=1+1</script></title></pre><!--<script>throw 1</script><img src="x">';
    const deck = scratchFile("<i>.toml", `title = '${title}'\n`);
    const result = { ...everything, title, converged: false, warnings: [title] };
    const labels = [{ index: 0, label: title }];
    const { page, folder } = await open(
      { ...result, bands: { ...result.bands, labels } },
      { source: { deck, options: {} } },
    );
    expect(await page.title()).toBe(title);
    for (const place of ["h1", "#warnings", "#inputs pre"]) expect(await page.textContent(place)).toContain(title);
    expect(await page.textContent("header")).toContain("NOT CONVERGED");
    expect(await page.locator("img, #inputs i").count()).toBe(0);
    expect(readFileSync(join(folder, "bands.csv"), "utf8")).toContain(`"'=1+1</script>`);
    expect(csv([[title, []]])).toMatch(/^"'=/);
  });

  it("finds the bonds of 30,000 atoms, names an atom, and turns them", async () => {
    // A square net of 100 by 300, one C-C bond apart.
    const positions = Array.from({ length: 30_000 }, (_, n) => [2.8 * (n % 100), 2.8 * Math.floor(n / 100), 0]);
    const structure = { ...crystal.structure, symbols: positions.map(() => "C"), positions, periodic: [0, 0, 0] };
    const { page } = await open({ ...crystal, structure, forces: undefined });
    const canvas = page.locator("#structure canvas");
    expect(await canvas.getAttribute("aria-label")).toBe(`30000 atoms and ${99 * 300 + 100 * 299} bonds`);
    await canvas.hover();
    expect(await page.textContent("#structure .tip")).toMatch(/^C 1[45]\d{3} at \(7\d\./);
    const picture = () => canvas.evaluate((element) => element.toDataURL());
    const before = await picture();
    await page.mouse.down();
    await canvas.hover({ position: { x: 50, y: 50 } });
    await expect.poll(async () => (await picture()) === before, { timeout: 20_000 }).toBe(false);
  });
});

describe("what it takes to repeat a run", () => {
  const sha = (text) => `SHA-256 ${createHash("sha256").update(text).digest("hex")}`;
  const settings = { ...crystal.settings, pseudopotentials: { Si: "Si.upf", C: "gth-lda-q4" } };

  it.each([
    ['[structure]\nfile = "a.xyz"\n# file = "b.xyz"\n[electrons]\npseudopotentials = { Si = "Si.upf" }\n', ["a.xyz"]],
    ["&control\n pseudo_dir = './'\n/\nATOMIC_SPECIES\nSi 28 Si.upf\n", []],
  ])("lists the command, and the checksum of each file that was read", (text, more) => {
    const deck = scratchFile("my deck", text);
    for (const name of ["a.xyz", "b.xyz", "Si.upf"]) writeFileSync(join(dirname(deck), name), name);
    const options = { accuracy: "high", threads: 2, backend: undefined, out: "out", onProgress: () => 0 };
    const { entries, input } = provenanceOf({ ...crystal, settings }, { deck, options });
    expect(input).toBe(text);
    expect(entries[0]).toEqual(["Command", `femdft run '${deck}' --accuracy high --threads 2`]);
    expect(entries.slice(4)).toEqual([["my deck", sha(text)], ...[...more, "Si.upf"].map((name) => [name, sha(name)])]);
  });

  it("says when the deck was edited or removed during the run", () => {
    const [deck, result] = [scratchFile("deck.toml", "a = 1"), { ...crystal, run: { ...crystal.run, seconds: 60 } }];
    expect(provenanceOf(result, { deck, options: {} }).entries.at(-1)[1]).toContain("changed after the run began");
    expect(provenanceOf(result, { deck: `${deck}.gone`, options: {} }).input).toContain("no longer be read");
  });
});
