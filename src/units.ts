// Everything inside is in Hartree atomic units; these convert at the edges. Values: CODATA 2018.

export const ANGSTROM_PER_BOHR = 0.529177210903;
export const EV_PER_HARTREE = 27.211386245988;
export const KELVIN_PER_HARTREE = 315775.02480407;
export const GPA_PER_ATOMIC_PRESSURE = 29421.015697;
export const DEBYE_PER_ATOMIC_DIPOLE = 2.541746473;
