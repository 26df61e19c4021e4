import { describe, expect, it } from "vitest";
import { readDeck } from "../../src/methods/read-deck.js";
import { ATOM, CRYSTAL, MOLECULE, SLAB } from "../support/decks.js";
import { scratchFile } from "../support/scratch.js";

const electrons = (line, deck = CRYSTAL) => `${deck}[electrons]\n${line}`;
const relax = (line, task = "relax") => `task = "${task}"\n${CRYSTAL}[relax]\n${line}`;

const REFUSALS = {
  "unknown keys": [
    [electrons("kpionts = [2, 2, 2]"), /si\.toml:6: electrons\.kpionts is not a known key\. Did you mean "kpoints"\?$/],
    [electrons("ecutwfc = 30"), /:6: .*The keys here are xc, pseudopotentials/],
    [CRYSTAL.replace("structure", "Structure"), /:1: Structure .*Did you mean "structure"/],
    [electrons('smearing = { kind = "cold", widht = "1 eV" }'), /:6: electrons\.smearing\.widht .*"width"/],
    [electrons('task = "relax"'), /:6: .*wrong place.*above the first \[table\]/],
    [`xc = "pbe"\n${CRYSTAL}`, /:1: xc is in the wrong place\. Move it into \[electrons\]/],
    [`${CRYSTAL}element = "Si"`, /set method = "radial-atom"/],
    [electrons("charge = 1", ATOM), /:5: electrons\.charge does not apply to method = "radial-atom"/],
  ],
  "wrong values": [
    ['title = "Nothing"', /si\.toml: structure is missing/],
    [`method = "kohn_sham"\n${CRYSTAL}`, /:1: method .*Did you mean "kohn-sham"/],
    [electrons('xc = "b3lyp"'), /must be "lda", .*"pbe", .*"hf", not "b3lyp"/],
    [electrons("kpoints = [2, 2]"), /a list of three, such as \[6, 6, 6\], not \[2, 2\]/],
    [electrons("kpoints = [2, 2.5, 2]"), /kpoints \(entry 2\) must be a whole number/],
    [electrons("charge = nan"), /plain number.*not NaN/],
    [electrons('spin = "true"'), /without quotes/],
    [electrons('smearing = "cold"'), /or a table such as \{ kind/],
    [electrons('smearing = { kind = "cold" }'), /smearing\.width is missing/],
    [`${CRYSTAL}[electrons.smearing]\nkind = "cold"\nwidth = 0.01`, /:7: .*width needs a unit.*"0\.01 Ha"/],
    [`${CRYSTAL}[mesh]\nspacing = "0.4 eV"`, /mesh\.spacing needs a unit of length/],
    [CRYSTAL.replace('"bohr"', '"bhor"'), /:2: .*Did you mean "bohr"/],
    [CRYSTAL.replace('"Si", 0.25', '"Sx", 0.25'), /:4: .*\(entry 1 of entry 2\) must be a chemical symbol/],
    [CRYSTAL.replace("0, 0, 0]", "0, 0]"), /\(entry 1\) must be an atom such as/],
    [CRYSTAL.replace("0.25, 0.25, 0.25", "1, 0, 0"), /:1: structure .*overlap/],
    [`${CRYSTAL}[bands]\npath = "G Q"`, /:6: bands\.path .*"Q"/],
    [electrons('pseudopotentials = { Si = "gth-lda-4" }'), /neither a built-in name nor a file\. Use .*gth-lda-q4/],
    [electrons('pseudopotentials = { Si = "gth-lda-q9" }'), /:6: .*gth-lda-q4/],
  ],
  "broken TOML": [
    [electrons("xc = lda"), /:6: this is not valid TOML.*Put text in quotes.*\n {4}xc = lda$/],
    [electrons("xc = “lda”"), /curly quotes/],
    [electrons("charge = 1.0d-1"), /exponent with e/],
    [electrons("charge = .5"), /both sides of the decimal point/],
    [electrons("spin = .true."), /small letters/],
    [electrons("kpoints = 4 4 4"), /brackets and commas/],
    [electrons('pseudopotentials = { Si = "C:\\pp\\Si.upf" }'), /forward slashes/],
    [`${CRYSTAL}[mesh]\nspacing = 0.4 bohr`, /number and its unit in quotes/],
    [`${CRYSTAL}units = "nm"`, /:5: .*once/],
  ],
  "keys that clash": [
    [electrons("kpoints = [4, 4, 4]", SLAB), /axis 3, which is not periodic/],
    [electrons("kpoint-list = [[0, 0, 0.5, 1]]", SLAB), /must be 0 along axis 3/],
    [electrons("kpoint-list = [[0, 0, 0, 0]]"), /no weight/],
    [electrons("kpoints = [2, 2, 2]\nkpoint-list = [[0, 0, 0, 1]]"), /both given/],
    [electrons("kshift = [1, 1, 1]", SLAB), /kshift shifts/],
    [`${SLAB}[bands]\nkpoints = [[0, 0, 0.5]]`, /must be 0 along axis 3/],
    [`${CRYSTAL}[electrostatics]\nabove = { electrode = "9 bohr" }`, /only to a slab/],
    [`${SLAB}[electrostatics]\nbelow = { electrode = "0 bohr" }`, /must lie below the atoms/],
    [`${MOLECULE}[bands]\npath = "auto"`, /a molecule has none/],
    [`${CRYSTAL}[bands]\npath = "auto"\nkpoints = [[0, 0, 0]]`, /both given/],
    [`${CRYSTAL}[bands]\npoints = 9\nkpoints = [[0, 0, 0]]`, /applies to a path/],
    [`task = "eos"\n${SLAB}`, /:1: task = "eos" needs three periodic axes/],
    [`task = "relax-cell"\n${MOLECULE}`, /needs a periodic axis/],
    [MOLECULE.replace("cartesian", "fractional"), /fractional needs a cell/],
    [`${MOLECULE}periodic = [true, false, false]`, /periodic needs a cell/],
    [`${CRYSTAL}cartesian = [["H", 0, 0, 0]]`, /both given/],
    [SLAB.replace("30]", "0]").replace("cartesian", "fractional").replaceAll("2.5", "0.5"), /cell is flat/],
    [`${CRYSTAL}[mesh]\nspacing = "1 bohr"\nelements = [8, 8, 8]`, /both given/],
    [electrons("spin = false\nmagnetization = 2"), /:7: .*contradicts spin = false/],
    [electrons("moments = [1]"), /1 entries for 2 atoms/],
    [electrons("moments = { Si = 5 }"), /4 valence electrons/],
    [electrons("magnetization = 9"), /more than the 8 valence/],
    [electrons("charge = 8"), /leaves none/],
    [electrons('pseudopotentials = { Ga = "gth-lda" }'), /Ga names no element/],
    [electrons('smearing = { kind = "cold", width = "1 eV" }\n[solver]\nmethod = "direct"'), /fixed occupations/],
    [`${CRYSTAL}[properties]\ndos = false\ndos-width = "0.1 eV"`, /contradicts dos = false/],
    [relax("max-steps = 3", "energy"), /no effect with task = "energy"/],
    [relax('pressure = "1 GPa"'), /relax-cell/],
    [relax("fixed = [3]"), /names atom 3/],
    [relax("fixed = [0]"), /whole number within the limits of 1/],
    [relax("fixed = [1, 2]"), /nothing free/],
    [relax('fixed = [{ atoms = [1], components = "ab" }]'), /letters x, y and z/],
  ],
  "sizes past the limit": [
    electrons("kpoints = [100000, 1, 1]"),
    electrons("kpoints = [500, 500, 500]"),
    `${CRYSTAL}[mesh]\nspacing = "0.0001 bohr"`,
    `${CRYSTAL}[mesh]\nelements = [4000, 4000, 4000]`,
    `${CRYSTAL}[mesh]\ndegree = 9`,
    `${CRYSTAL}[bands]\ncount = 1000000`,
    `${CRYSTAL}[bands]\npoints = 1000000`,
    `${CRYSTAL}supercell = [100, 100, 100]`,
  ].map((deck) => [deck, /limit/]),
  "all electrons in a crystal": [[electrons('pseudopotentials = { Si = "all-electron" }'), /not supported/]],
};

describe.each(Object.entries(REFUSALS))("a deck with %s", (_, cases) => {
  it.each(cases.map(([deck, message]) => [message, deck]))("is refused: %s (%#)", async (message, deck) => {
    const reading = readDeck(scratchFile("si.toml", deck));
    await expect(reading).rejects.toThrow(message);
    await expect(reading).rejects.toMatchObject({ name: "InputError", message: expect.stringContaining("si.toml") });
  });
});
