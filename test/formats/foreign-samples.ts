// Small files of other programs, and a way to read them as `femdft run` does.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { readDeck } from "../../src/methods/read-deck.js";
import { scratchFolder } from "../support/scratch.js";

/** A smooth local potential of the given charge, which is all that a reader needs. */
export function upf(symbol, valence, functional = "SLA PZ NOGX NOGC", kind = "NC") {
  const radii = Array.from({ length: 60 }, (_, index) => 0.2 * index);
  const local = radii.map((r) => (-2 * valence) / (r ** 4 + 1) ** 0.25);
  return `<UPF version="2.0.1">
<PP_HEADER element="${symbol}" pseudo_type="${kind}" z_valence="${valence}" functional="${functional}" mesh_size="60"
 number_of_proj="0" number_of_wfc="0" core_correction="F"/>
<PP_MESH><PP_R>${radii.join(" ")}</PP_R></PP_MESH>
<PP_LOCAL>${local.join(" ")}</PP_LOCAL>
</UPF>
`;
}

const PSEUDOPOTENTIALS = {
  "Si.upf": upf("Si", 4),
  "Si2.upf": upf("Si", 12),
  "Si copy.upf": upf("Si", 4),
  "C.upf": upf("C", 4, "PBE"),
  "Fe.upf": upf("Fe", 8),
  "O.upf": upf("O", 6, "TPSS"),
  "Cu.upf": upf("Cu", 11, "PZ", "US"),
};

/** A function that saves a file beside the pseudopotentials and reads it. */
export function reader(folder = scratchFolder()) {
  for (const [name, text] of Object.entries(PSEUDOPOTENTIALS)) writeFileSync(join(folder, name), text);
  return (name, content) => {
    writeFileSync(join(folder, name), content);
    return readDeck(join(folder, name));
  };
}

export function espresso({
  control = "",
  lattice = "ibrav = 2, celldm(1) = 10.2d0",
  system = "",
  counts = "nat = 2, ntyp = 1",
  species = "Si 28.086 Si.upf",
  positions = "alat\n Si 0 0 0\n Si 1/4 1/4 1/4",
  kpoints = "automatic\n 4 4 4 1 1 1",
  more = "",
} = {}) {
  return ` &control pseudo_dir = './', ${control}
 /
 &system
   ${lattice}, ${counts}
   ${system}
 /
ATOMIC_SPECIES
 ${species}
ATOMIC_POSITIONS ${positions}
K_POINTS ${kpoints}
${more}
`;
}

export function cif(
  symmetry,
  sites,
  [a, b, c, alpha, beta, gamma] = ["5.43(2)", 5.43, 5.43, 90, 90, "90."],
  columns = "",
) {
  return `data_sample
_publ_section_title
;
 _cell_length_a 99, in a title
;
_publ_author_name 'O'Neil, A.' # a comment
_cell_length_a ${a}
_cell_length_b ${b}
_cell_length_c ${c}
_cell_angle_alpha ${alpha}
_cell_angle_beta ${beta}
_cell_angle_gamma ${gamma}
${symmetry}
loop_
_atom_site_label
_atom_site_fract_x
_atom_site_fract_y
_atom_site_fract_z
${columns}
${sites}
`;
}

export const FACE_CENTRING = `loop_
_symmetry_equiv_pos_site_id
_symmetry_equiv_pos_as_xyz
1 'x, y, z'
2 x,y+1/2,z+1/2
3 "1/2+x, y, 0.5+z"
4 '+x-1/2, y+1/2, z'`;

export const CIF = cif(FACE_CENTRING, "Si0 0 0 0\nSi1 .25 0.2500(1) 0.25");

export const POSCAR = `gallium arsenide
-45.0
0 1 1
1 0 1
1 1 0
Ga_d As
1 1
Selective dynamics
Direct
0 0 0 F F F
0.25 0.25 2.5d-1 T T T ! moves
`;

export const XYZ = `2
title="pbc=F" Lattice="2.46 0 0 -1.23 2.13 0 0 0 9" Properties=species:S:1:charge:R:1:pos:R:3 pbc="T T F"
B 0.5 0 0 0
N -0.5 0 1.42 0
`;
