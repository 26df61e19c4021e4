// Kills runs at random moments, again and again, and restarts them until they end. The answer must be the uninterrupted
// one, and no file may ever be half written. Run `node validation/restart.js [SEED] [DECK...]` after building.

import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { BIN, launch, silicon } from "../test/support/launch.js";

const TOLERANCE = 1e-6;
const folder = mkdtempSync(join(tmpdir(), "femdft-"));
let seed = Number(process.argv[2] ?? 1) + 1000;
const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;

function siliconDeck(task, shift, kpoints) {
  writeFileSync(join(folder, `${task}.toml`), silicon({ task, shift, kpoints, accuracy: "standard" }));
  return join(folder, `${task}.toml`);
}

const given = process.argv.slice(3);
const decks = given.length
  ? given
  : [siliconDeck("energy", 0.02, [3, 3, 3]), siliconDeck("relax", 0.02, [2, 2, 2]), siliconDeck("eos", 0, [2, 2, 2])];

for (const deck of decks) {
  const out = join(folder, "out");
  const run = (options) =>
    launch([process.execPath, BIN, "run", deck, "--out", out, "--restart"], { timeout: 0, ...options });
  const result = () => JSON.parse(readFileSync(join(out, "result.json"), "utf8"));
  await run();
  const reference = result();
  rmSync(out, { recursive: true });

  let [kills, restarts, faults] = [0, 0, 0];
  for (;;) {
    // The moments reach later each time, so that the run does end.
    const moment = 1000 * reference.run.seconds * (0.1 * kills + 0.5 * random());
    const { status, signal, err } = await run({ timeout: Math.ceil(moment), killSignal: "SIGKILL" });
    restarts += Number(err.includes("Restarting from"));
    faults += Number(err.includes("is not used") || (!signal && status !== 0));
    if (existsSync(join(out, "result.json"))) result();
    if (!signal) break;
    kills++;
  }
  faults += readdirSync(out).filter((name) => /lock|tmp$/.test(name)).length;
  const error = Math.abs(result().energy.total - reference.energy.total);
  console.log(
    `${basename(deck)}: ${kills} kills, ${restarts} restarts, ${faults} faults, ${error.toExponential(1)} Ha`,
  );
  if (faults > 0 || !(error < TOLERANCE)) process.exitCode = 1;
  rmSync(out, { recursive: true });
}
rmSync(folder, { recursive: true });
