// The femdft command: its flags, its help and its exit status.

import { Command, CommanderError } from "commander";
import { addConvertCommand } from "./convert.js";
import { addMeshCommand } from "./mesh.js";
import { asText, processTerminal, type Terminal } from "./terminal.js";
import { VERSION } from "./version.js";

const EXIT = { done: 0, failed: 1, badInput: 2, notConverged: 3 } as const;

const EPILOGUE = `
Example:
  femdft run inputs/silicon.toml --out out/silicon

Exit status: 0 done, 2 bad input, 3 not converged (the result is still written),
1 anything else. Decks are described in docs/deck.md.`;

function deckCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<deck>", "a TOML deck")
    .option("--out <folder>", "where to write the results (default: out/ and the deck's name)")
    .option("--threads <count>", "how many threads to use (default: all cores)")
    .option("--accuracy <level>", "draft, standard or high; overrides the deck")
    .option("--backend <name>", "auto, blas or builtin (default: FEMDFT_BACKEND, or auto)")
    .option("--json", "print the result as JSON, and nothing else, on standard output");
}

/** Parses the arguments and does what they ask. Returns whether it converged. */
async function dispatch(args: readonly string[], terminal: Terminal): Promise<boolean> {
  let converged = true;
  const program = new Command("femdft")
    .description("Finite-element, real-space density-functional theory.")
    .version(VERSION)
    .addHelpText("afterAll", EPILOGUE)
    .exitOverride()
    .configureOutput({
      writeOut: terminal.out,
      writeErr: terminal.err,
      outputError: (text) => complain(terminal, `${text.replace(/^error: /, "").trim()}\nSee "femdft --help".`),
    });
  deckCommand(program, "run", "compute what a deck asks for")
    .option("--restart", "go on from the checkpoint in the output folder")
    .action(async (deck, flags) => {
      const { runCommand } = await import("./commands.js");
      converged = await runCommand(deck, flags, terminal);
    });
  deckCommand(program, "converge", "refine the mesh until the error meets a target")
    .option("--target <energy>", "the error per atom to reach, with its unit", "1e-5 Ha")
    .action(async (deck, flags) => {
      const { convergeCommand } = await import("./commands.js");
      converged = await convergeCommand(deck, flags, terminal);
    });
  addConvertCommand(program, terminal);
  addMeshCommand(program, terminal);
  await program.parseAsync(args, { from: "user" });
  return converged;
}

function complain(terminal: Terminal, message: string): void {
  terminal.err(asText(`femdft: ${message}`.split("\n")));
}

/** Runs the command with the arguments after its name, and returns the exit status. */
export async function main(args: readonly string[], terminal = processTerminal()): Promise<number> {
  try {
    return (await dispatch(args, terminal)) ? EXIT.done : EXIT.notConverged;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    // Errors are told by name, since one that comes from a worker has lost its class.
    const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
    const expected = name === "InputError" || name === "OutputError";
    complain(terminal, expected ? message : `the run failed unexpectedly. ${stack ?? message}`);
    return name === "InputError" ? EXIT.badInput : EXIT.failed;
  }
}
