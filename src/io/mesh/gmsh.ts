// Runs the gmsh program, without a shell, on a user's .geo file or on a script of our own.

import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { InputError } from "../../errors.js";
import { plainLine, shorten } from "../wording.js";
import { readMeshBytes } from "./msh.js";

export interface GmshOptions {
  /** The degree of the elements' shapes. */
  readonly order?: number;
  /** The largest element, in the script's unit. */
  readonly size?: number;
}

const INSTALL =
  "Install it (Debian and Ubuntu: apt-get install gmsh; macOS: brew install gmsh; or from gmsh.info), " +
  "or set FEMDFT_GMSH to its path. Built-in meshes and .msh files need no gmsh.";

/** Gives the MSH file that gmsh wrote. */
export async function runGmsh(
  source: { path: string } | { script: string },
  { order, size }: GmshOptions = {},
): Promise<Buffer> {
  const folder = mkdtempSync(join(tmpdir(), "femdft-gmsh-"));
  try {
    const [input, output] = [
      "path" in source ? resolve(source.path) : join(folder, "mesh.geo"),
      join(folder, "mesh.msh"),
    ];
    if ("script" in source) writeFileSync(input, source.script);
    else readMeshBytes(source.path);
    const flags = [...(order ? ["-order", String(order)] : []), ...(size ? ["-clmax", String(size)] : [])];
    const program = process.env.FEMDFT_GMSH || "gmsh";
    const { error, log } = await new Promise<{ error: { code?: unknown; signal?: unknown } | null; log: string }>(
      (done) => {
        const args = [input, "-3", "-v", "2", "-nopopup", "-format", "msh41", "-o", output, ...flags];
        execFile(program, args, { maxBuffer: 2 ** 26 }, (error, out, err) =>
          done({ error, log: out + err }),
        ).stdin?.end();
      },
    );
    if (error?.code === "ENOENT" || error?.code === "EACCES")
      throw new InputError(`The program ${program} cannot be run. ${INSTALL}`);
    const complaint = /Error\s*: (.*)/.exec(log)?.[1];
    if (error || complaint || !existsSync(output)) {
      const cause =
        complaint ?? (error ? `it stopped with ${error.signal ?? `status ${error.code}`}` : "it wrote no mesh");
      const advice = "path" in source ? `on ${source.path}` : "on the mesh that femdft asked for";
      throw new InputError(
        `gmsh failed ${advice}: ${plainLine(shorten(cause, 300))}. Correct the geometry or the sizes.`,
      );
    }
    return readMeshBytes(output);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
