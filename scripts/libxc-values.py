"""Writes test/physics/libxc-values.txt, Libxc's energy densities and their derivatives. It needs numpy and Libxc 7.

    python scripts/libxc-values.py PATH/TO/libxc.so

femdft adds FLOOR to the squared gradient, and keeps the kinetic-energy density's excess over one orbital's as it was.
Libxc is given the same, with its own thresholds lowered out of the way. Becke's correction is faded out as in femdft.
"""

import ctypes
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

OUTPUT = Path(__file__).parent.parent / "test/physics/libxc-values.txt"
FLOOR = 1e-12
BECKE_FADING_DENSITY = 5e-7

FUNCTIONALS = {
    "lda": ("lda_x", "lda_c_pz"),
    "lda-pw": ("lda_x", "lda_c_pw"),
    "lda-vwn": ("lda_x", "lda_c_vwn"),
    "pbe": ("gga_x_pbe", "gga_c_pbe"),
    "pbesol": ("gga_x_pbe_sol", "gga_c_pbe_sol"),
    "revpbe": ("gga_x_pbe_r", "gga_c_pbe"),
    "rpbe": ("gga_x_rpbe", "gga_c_pbe"),
    "pw91": ("gga_x_pw91", "gga_c_pw91"),
    "blyp": ("gga_x_b88", "gga_c_lyp"),
    "r2scan": ("mgga_x_r2scan", "mgga_c_r2scan"),
}

# The density, the reduced gradient s, the orbital overlap alpha, and the polarisation where there is spin.
POINTS = [
    (300, 0.4, 0.02, 0.01),
    (1.5, 0.2, 1.1, -0.5),
    (0.1, 0.05, 0.6, 0.3),
    (0.1, 2.0, 4.0, 0.9),
    (0.02, 0.9, 0.3, -0.98),
    (1e-3, 0.3, 2.0, 0.5),
    (1e-4, 4.0, 9.0, -0.2),
    (1e-6, 15, 30, 0.6),
    (1e-8, 70, 0.5, -0.7),
    (1e-11, 700, 1e4, 0.4),
    (1e-14, 7e3, 1e6, 0.1),
]

libxc = ctypes.CDLL(sys.argv[1])
libxc.xc_func_alloc.restype = ctypes.c_void_p
libxc.xc_version_string.restype = ctypes.c_char_p


def ingredients(density: float, s: float, alpha: float, zeta: float) -> list[list[Array]]:
    """Without and with spin: the densities, their gradients' products and the kinetic-energy densities."""
    wavenumber = (3 * np.pi**2 * density) ** (1 / 3)
    both = []
    for shares, skews in ([1], [1]), ([(1 + zeta) / 2, (1 - zeta) / 2], [1.2, 0.7]):
        densities = density * np.array(shares, float)
        slopes = 2 * wavenumber * s * densities * skews
        products = slopes**2 if len(shares) == 1 else np.array([slopes[0] ** 2, 0.8 * slopes.prod(), slopes[1] ** 2])
        kinetic = slopes**2 / (8 * densities) + 0.3 * alpha * wavenumber**2 * densities
        both.append([np.array([float(f"{x:.5e}") for x in part]) for part in (densities, products, kinetic)])
    return both


def evaluate(name: str, densities: Array, products: Array, kinetic: Array) -> Array:
    """The energy per volume, and its derivatives by as many ingredients as the functional reads."""
    spins, (family, part) = len(densities), name.split("_")[:2]
    functional = ctypes.c_void_p(libxc.xc_func_alloc())
    if libxc.xc_func_init(functional, libxc.xc_functional_get_number(name.encode()), spins):
        sys.exit(f"This Libxc has no {name}.")
    for threshold in "dens", "sigma", "tau":
        getattr(libxc, f"xc_func_set_{threshold}_threshold")(functional, ctypes.c_double(1e-40))
    libxc.xc_func_set_fhc_enforcement(functional, 0)

    # Exchange sees each spin's gas alone, and correlation the whole gas.
    seen = densities * spins if part == "x" else np.full(spins, densities.sum())
    added = FLOOR / (8 * seen * spins)
    inputs = [densities, products + FLOOR / spins**2, np.zeros(spins), kinetic + added]
    count = {"lda": 1, "gga": 2, "mgga": 4}[family]
    energy, slopes = np.zeros(1), [np.zeros_like(values) for values in inputs]
    arrays = [*inputs[:count], energy, *slopes[:count]]
    pointers = [ctypes.c_void_p(array.ctypes.data) for array in arrays]
    getattr(libxc, f"xc_{family}_exc_vxc")(functional, ctypes.c_size_t(1), *pointers)
    through_added = slopes[3] * added
    slopes[0] -= through_added / densities if part == "x" else through_added.sum() / seen
    return np.concatenate([energy * densities.sum(), *(slopes[k] for k in (0, 1, 3) if k < count)])


def faded_becke(densities: Array, products: Array, kinetic: Array) -> Array:
    """Each spin has half the energy of an unpolarised gas of twice its density."""
    spins = len(densities)
    values = np.zeros(1 + spins + len(products))
    for spin, density in enumerate(spins * densities):
        gas = np.array([density]), spins**2 * products[[2 * spin]], kinetic[:1]
        slater = np.append(evaluate("lda_x", *gas), 0)
        correction = evaluate("gga_x_b88", *gas) - slater
        kept = 1 / (1 + (BECKE_FADING_DENSITY / density) ** 4)
        energy, by_density, by_product = slater + kept * correction
        values[0] += energy / spins
        values[1 + spin] = by_density + correction[0] * 4 * kept * (1 - kept) / density
        values[1 + spins + 2 * spin] = spins * by_product
    return values


def main() -> None:
    lines = [
        f"# Libxc {libxc.xc_version_string().decode()} (Lehtola et al., SoftwareX 7, 1), by scripts/libxc-values.py.",
        "# functional | densities | gradient products | kinetic-energy densities | energy and its derivative by each",
    ]
    for name, (exchange, correlation) in FUNCTIONALS.items():
        used = {"lda": 1, "gga": 2, "mgga": 3}[exchange.split("_")[0]]
        for point in POINTS:
            for given in ingredients(*point):
                values = faded_becke(*given) if name == "blyp" else evaluate(exchange, *given)
                values += evaluate(correlation, *given)
                columns = [*given[:used], *[np.zeros(0)] * (3 - used), values]
                lines.append(" | ".join([name, *(" ".join(f"{x:.12g}" for x in column) for column in columns)]))
    OUTPUT.write_text("\n".join(lines) + "\n")


main()
