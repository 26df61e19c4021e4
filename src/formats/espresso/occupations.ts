// A pw.x input's tetrahedra, or the occupations in its card, as the deck's electrons.occupations.

import { fail, wordsOf } from "../structure-files/source.js";
import type { Table } from "../toml-writer.js";
import { quote } from "../wording.js";
import { evaluate } from "./arithmetic.js";
import { unsupported, type Input } from "./input.js";

function readCard(input: Input): Table[string] {
  const reason = ", and occupations = 'from_input' needs it";
  if (input.flag("one_atom_occupations")) {
    const fix = "Remove it, and list the occupations in the order of the levels.";
    unsupported(input.place("one_atom_occupations"), "one_atom_occupations", "levels ordered as an atom's", fix);
  }
  const card = input.cards.get("OCCUPATIONS") ?? input.missing("OCCUPATIONS", reason);
  const count = input.count("nbnd") ?? input.missing("nbnd", reason);
  const lines = [...card.lines];
  // Each spin starts a line, and what is over on its last is passed over.
  const [up, down] = Array.from({ length: input.count("nspin") === 2 ? 2 : 1 }, () => {
    const values: number[] = [];
    while (values.length < count) {
      const line =
        lines.shift() ?? fail(card, `OCCUPATIONS needs nbnd = ${count} numbers for each spin. Add the rest.`);
      for (const word of wordsOf(line.text))
        values.push(evaluate(word) ?? fail(line, `${quote(word)} in OCCUPATIONS is not a number. Correct it.`));
    }
    return values.slice(0, count);
  });
  return down ? { up, down } : up;
}

/** Undefined if the occupations are fixed or smeared. The SCF before a band run is not known to have had tetrahedra. */
export function readOccupationRule(input: Input, isFollowUp: boolean): Table[string] {
  const kind = input.choice("occupations", {
    fixed: ["fixed"],
    smearing: ["smearing"],
    tetrahedra: ["tetrahedra"],
    "tetrahedra-linear": ["tetrahedra_lin", "tetrahedra-lin"],
    "tetrahedra-optimized": ["tetrahedra_opt", "tetrahedra-opt"],
    given: ["from_input"],
  });
  if (kind === "given") return readCard(input);
  if (input.cards.has("OCCUPATIONS"))
    input.notices.push("The card OCCUPATIONS has no effect without occupations = 'from_input', as in pw.x.");
  return kind?.startsWith("tetrahedra") && !isFollowUp ? kind : undefined;
}
