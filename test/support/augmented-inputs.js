// pw.x inputs with ultrasoft and PAW files, as the tests run them and as pw.x was given them.

import { readFileSync } from "node:fs";

const inputOf = (system, species, positions, kpoints, cutoffs = "ecutwfc=160 ecutrho=1600") => `&control
 pseudo_dir='/usr/share/espresso/pseudo' tprnfor=.true. tstress=.true.
/
&system
 ${system} nat=${positions.length} ntyp=${species.length} ${cutoffs}
/
&electrons
 conv_thr=1e-10
/
ATOMIC_SPECIES
${species.map((file) => `${file.split(".")[0]} 1 ${file}`).join("\n")}
ATOMIC_POSITIONS alat
${positions.join("\n")}
K_POINTS automatic
${kpoints}
`;

export const INPUTS = {
  carbide: readFileSync(new URL("../../inputs/silicon-carbide.in", import.meta.url), "utf8"),
  diamond: inputOf(
    "ibrav=2 celldm(1)=6.7",
    ["C.pbe-van_bm.UPF"],
    ["C 0 0 0", "C 0.26 0.26 0.26"],
    "2 2 2 0 0 0",
    "ecutwfc=900",
  ),
  nickel: inputOf(
    "ibrav=2 celldm(1)=6.48 nspin=2 starting_magnetization(1)=0.3 occupations='smearing' smearing='mv' degauss=0.03",
    ["Ni.pz-nd-rrkjus.UPF"],
    ["Ni 0 0 0"],
    "4 4 4 1 1 1",
  ),
  chromium: inputOf(
    "ibrav=3 celldm(1)=6.4 nspin=2 starting_magnetization(1)=0.4 occupations='smearing' degauss=0.04 nbnd=14",
    ["Cr.pbe-spn-kjpaw_psl.1.0.0.UPF"],
    ["Cr 0 0 0"],
    "2 2 2 1 1 1",
  ),
};
