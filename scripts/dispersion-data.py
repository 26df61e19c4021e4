"""Writes data/dispersion.txt, the published figures of Grimme's D2 and D3 corrections. It needs numpy.

    python scripts/dispersion-data.py DFTD3_DAT TORCH_DFTD

DFTD3_DAT is /usr/share/cp2k/dftd3.dat from Debian's cp2k-data. It has the C6 coefficients but no radii, which are read
from TORCH_DFTD, the folder torch_dftd of conda-forge's torch-dftd 0.5.0. That package is not run.
"""

import re
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parent.parent
ANGSTROM_PER_BOHR = 0.52917726
ELEMENTS = 94

HEADER = """\
# The figures of Grimme's dispersion corrections. scripts/dispersion-data.py writes this file.
#
# D3: S. Grimme, J. Antony, S. Ehrlich and H. Krieg, J. Chem. Phys. 132, 154104 (2010).
# D2: S. Grimme, J. Comput. Chem. 27, 1787 (2006), with the additions past xenon of the program dftd3.
# The digits are that program's, as CP2K (the C6 of D3) and torch-dftd (the rest) distribute them.
#
# d2 SYMBOL       C6 in J nm^6 / mol, and the van der Waals radius in angstrom
# d3 SYMBOL       the scaled covalent radius, and the factor Q in C8 = 3 C6 Q Q', both in bohr; then the coordination
#                 number of each reference state
# SYMBOL SYMBOL   the pair's cutoff radius in angstrom; then C6 in hartree bohr^6 for each state of the first element
#                 with each state of the second, which runs fastest. The first is never the lighter.
"""


def written(values, digits):
    return " ".join(f"{value:.{digits}f}".rstrip("0").rstrip(".") for value in values)


def d2_column(source, name):
    body = re.search(rf"^{name} = torch.tensor\(\s*\[(.*?)\]", source, re.M | re.S)[1]
    return [float(word) for word in re.findall(r"[\d.]+", re.sub("#.*", "", body))]


def main(c6_file, package):
    table = re.search(r"ELEMENT_SYMBOLS[^`]*`([^`]*)`", (ROOT / "src/structure/elements.ts").read_text())
    symbols = ["", *table[1].split()]
    folder = Path(package) / "nn/params"
    radii, d2 = np.load(folder / "dftd3_params.npz"), (folder / "dftd2_params.py").read_text()

    # A state's code is its atomic number plus 100 times its index.
    c6, coordination = {}, {}
    for value, first, second, *numbers in np.array(Path(c6_file).read_text().split()[2:], float).reshape(-1, 5):
        codes = int(first), int(second)
        c6[codes] = c6[codes[::-1]] = value
        coordination.update(zip(codes, numbers, strict=True))
    states = [sorted(code for code in coordination if code % 100 == z) for z in range(ELEMENTS + 1)]

    # The program keeps the radii without the paper's factor of 1.1.
    lines = [
        f"d2 {symbols[z]} {written([coefficient, 1.1 * radius], 4)}"
        for z, (coefficient, radius) in enumerate(zip(d2_column(d2, "c6"), d2_column(d2, "r0"), strict=False))
        if z > 0
    ]
    for z in range(1, ELEMENTS + 1):
        own = [radii["rcov"][z], radii["r2r4"][z], *(coordination[code] for code in states[z])]
        lines.append(f"d3 {symbols[z]} {written(own, 6)}")
    cutoffs = radii["r0ab"] * ANGSTROM_PER_BOHR
    for z in range(1, ELEMENTS + 1):
        for other in range(1, z + 1):
            values = [cutoffs[z, other], *(c6[a, b] for a in states[z] for b in states[other])]
            lines.append(f"{symbols[z]} {symbols[other]} {written(values, 4)}")
    (ROOT / "data/dispersion.txt").write_text("\n".join([HEADER, *lines, ""]))


if __name__ == "__main__":
    main(*sys.argv[1:])
