// Open MPI over TCP between network namespaces. validation/hosts.js tries more hosts, inputs and losses.

import { dirname } from "node:path";
import { expect, it } from "vitest";
import { run } from "../../src/index.js";
import { hostTimeout } from "../../src/runtime/sentry.js";
import { canMakeHosts, withHosts } from "../support/hosts.js";
import { BIN, launch, LIBRARIES, silicon } from "../support/launch.js";
import { scratchFile } from "../support/scratch.js";

it("reads how long a host may be silent", () => {
  expect(["", "2.5", "None"].map((text) => hostTimeout(text))).toEqual([60, 2.5, Infinity]);
  for (const text of ["0", "1 min"]) expect(() => hostTimeout(text)).toThrow(/FEMDFT_HOST_TIMEOUT.*seconds/);
});

// Like the tests of MPI on one machine, it exists where it can run: as root, with iproute2.
if (LIBRARIES.includes("Open MPI") && canMakeHosts()) {
  it("names a host that is cut off, once, and restarts on the rest, of which only the first has the files", async () => {
    const deck = scratchFile("deck.toml", silicon({ task: "relax", kpoints: [4, 4, 4], shift: 0.04 }));
    const folder = dirname(deck);
    const command = [process.execPath, BIN, "run", deck, "--out", `${folder}/out`, "--threads", "1", "--json"];
    await withHosts({ count: 3, hidden: folder }, async ({ mpirun, cut }) => {
      let isCut = false;
      const watch = (text) => {
        if (isCut || !/Relax +0/.test(text)) return;
        isCut = true;
        cut(1);
      };
      const stopped = await launch(mpirun([0, 1], folder, command), { env: { FEMDFT_HOST_TIMEOUT: "2" }, watch });
      expect(stopped.status).toBe(1);
      expect(stopped.err.match(/^femdft: .*/gm)).toEqual([expect.stringMatching(/from host1 for 2 s.*--restart/)]);

      const resumed = await launch(mpirun([0, 2], folder, [...command, "--restart"]));
      expect([resumed.status, resumed.err]).toEqual([0, expect.stringMatching(/Restarting/)]);
      expect(JSON.parse(resumed.out).energy.total).toBeCloseTo((await run(deck, { threads: 1 })).energy.total, 6);
    });
  });
}
