// Goes through all that a pw.x input holds. Whatever would change the physics unnoticed is refused here.

import { fail, toNumber, wordsOf } from "../structure-files/source.js";
import { didYouMean, quote } from "../wording.js";
import { checkHubbard } from "./hubbard.js";
import { decimalComma, isOff, unsupported, type Input } from "./input.js";
import type { Assignment } from "./syntax.js";
import { ARRAYS, HUBBARD_SETTING, NUMERICAL, VARIABLES, type Fate } from "./variables.js";

function fateOf(assignment: Assignment): Fate {
  const { name } = assignment;
  const fate = VARIABLES.get(name);
  if (fate) return fate;
  const hint = didYouMean(name, [...VARIABLES.keys()]) || " Remove it.";
  return fail(assignment, `${quote(name)} is not a variable of pw.x 7.5, and might change the physics.${hint}`);
}

/** Fortran would take the digits after the comma for the array's next entry. */
function checkValue(input: Input, assignment: Assignment): void {
  const { name, index, text, joined } = assignment;
  const isArray = ARRAYS.includes(name);
  // No lattice has just two parameters.
  const isStray = name === "celldm" ? index === 2 && !input.value(name, 3) : index > (input.number("ntyp") ?? 1);
  if (joined && (!isArray || joined.followsElement || isStray)) decimalComma(assignment, joined.text);
  if (!isArray && index > 1) {
    fail(assignment, `${name} takes one value, but ${quote(text)} follows it. Check for a missing = or quote.`);
  }
}

function checkCards(input: Input, movesAtoms: boolean): void {
  const featureOf = (name: string, rows: readonly string[][]): string | false => {
    if (name === "CONSTRAINTS") return movesAtoms && toNumber(rows[0]?.[0]) !== 0 && "constraints on the atoms";
    const pushes = name === "ATOMIC_FORCES" && rows.some((row) => row.slice(1, 4).some((word) => !isOff(word)));
    return pushes && "outside forces on the atoms";
  };
  for (const card of input.cards.values()) {
    const rows = card.lines.map(({ text }) => wordsOf(text));
    const feature = featureOf(card.name, rows);
    if (feature) unsupported(card, `the card ${card.name}`, feature);
  }
}

/** pw.x can take the structure from the run that it saved, which femdft does not read. */
function checkSavedRun(input: Input): void {
  const positions = input.word("ion_positions");
  if (positions === "from_file") {
    const fix = "Copy that run's last cell and positions into the cards, and remove ion_positions.";
    unsupported(input.place("ion_positions"), "ion_positions = 'from_file'", "the structure of a saved pw.x run", fix);
  }
  if (input.word("restart_mode") === "restart" && positions !== "from_input") {
    input.notices.push(
      "With restart_mode = 'restart', pw.x goes on from the structure that it saved. femdft takes the one in this input.",
    );
  }
}

/** Adds one notice for each kind of setting that is passed over. */
export function checkFeatures(input: Input): void {
  // First, because the input of another program has many variables that pw.x lacks.
  const calculation = input.word("calculation") ?? "scf";
  if (/.md$|cp|neb/.test(calculation)) {
    const feature = calculation === "vc-md" ? "dynamics of the cell" : "another program's dynamics";
    unsupported(input.place("calculation"), `calculation = '${calculation}'`, feature, "Use 'md', 'scf' or 'relax'.");
  }
  const listsBands = /^(nscf|bands)$/.test(calculation) || input.cards.has("ADDITIONAL_K_POINTS");
  const passedOver = new Map<string, Set<string>>();
  for (const assignment of input.assignments) {
    const { name, text } = assignment;
    // In an SCF, the number of bands is a setting of the solver.
    const isIdle = (name === "nbnd" && !listsBands) || (name === "nstep" && calculation !== "md");
    const fate = isIdle ? NUMERICAL : fateOf(assignment);
    if (name === "hubbard_u") checkValue(input, assignment);
    if (fate === HUBBARD_SETTING && input.hasHubbard) continue;
    if (fate.kind === "used") checkValue(input, assignment);
    if (fate.kind === "refused" && !isOff(text)) unsupported(assignment, `${name} = ${text}`, fate.reason);
    if (fate.kind === "harmless" && fate.isNoticed && (fate === NUMERICAL || !isOff(text))) {
      passedOver.set(fate.reason, (passedOver.get(fate.reason) ?? new Set<string>()).add(name));
    }
  }
  for (const [reason, names] of passedOver) input.notices.push(`${reason}: ${[...names].join(", ")}.`);
  checkCards(input, /relax$|^md$/.test(calculation));
  checkHubbard(input);
  checkSavedRun(input);
}
