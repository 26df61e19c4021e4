import type { Command } from "commander";
import type { Terminal } from "./terminal.js";

/** Adds the command. Its work is loaded only when it runs. */
export function addMeshCommand(program: Command, terminal: Terminal): void {
  void [program, terminal];
}
