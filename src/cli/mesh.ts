// The flags of `femdft mesh`.

import type { Command } from "commander";
import type { Terminal } from "./terminal.js";

/** Adds the command. Its work is loaded only when it runs. */
export function addMeshCommand(program: Command, terminal: Terminal): void {
  program
    .command("mesh")
    .description("generate a mesh, report its sizes and quality, and export it for ParaView")
    .argument("<input>", "a .msh or .geo file, a model problem's deck, or a deck whose atoms gmsh should mesh")
    .option("--out <folder>", "where to write mesh.vtu, and mesh.msh if gmsh was run")
    .option("--spacing <length>", "the largest element of a .geo file, or the size at the nuclei, with its unit")
    .option("--order <degree>", "the degree of a .geo file's curved elements")
    .option("--json", "print the report as JSON")
    .action(async (input, flags) => (await import("./mesh-command.js")).meshCommand(input, flags, terminal));
}
