// The structures and corrections whose values in pw.x are kept in test/physics/dispersion-values.json.

/** The width of an open axis, by the number of periodic ones. Across it pw.x's images add under 1e-7 Ha. */
const OPEN = [56, 80, 112];

// prettier-ignore
const CELL = [[7.1, 0.3, 0], [-0.9, 6.7, 0], [0.8, 0.5, 8.4]];
// prettier-ignore
const ATOMS = [["Si", 0.2, 0.1, 0], ["C", 2.5, 2.2, 1.4], ["H", 3.1, 2.9, 3.3], ["H", -0.7, 4.4, 5.2]];

export const structureWith = (periodicAxes) => ({
  cell: CELL.map((row, i) => (i < periodicAxes ? row : row.map((_, j) => (i === j ? OPEN[periodicAxes] : 0)))),
  periodic: CELL.map((_, i) => i < periodicAxes),
  symbols: ATOMS.map(([symbol]) => symbol),
  positions: ATOMS.map(([, ...position]) => position),
});

const d3 = (version, threeBody = false) =>
  `vdw_corr = 'dft-d3', dftd3_version = ${version}, dftd3_threebody = .${threeBody}.`;

const KINDS = [
  [{ kind: "d2" }, "vdw_corr = 'dft-d'"],
  [{ kind: "d3-zero" }, d3(3)],
  [{ kind: "d3-bj" }, d3(4)],
  [{ kind: "d3-bj", "three-body": true }, d3(4, true)],
];

const PUBLISHED = [
  ...["pbesol", "revpbe", "rpbe", "blyp"].flatMap((xc) => [
    [xc, "d3-zero", 3],
    [xc, "d3-bj", 4],
  ]),
  ...["pbe", "blyp"].flatMap((xc) => [
    [xc, "d3m-zero", 5],
    [xc, "d3m-bj", 6],
  ]),
];

/** Every kind with 0 to 3 periodic axes, and the other functionals' parameters on the molecule. */
export const DISPERSION_CASES = [
  ...[0, 1, 2, 3].flatMap((axes) => KINDS.map(([settings, variables]) => ({ axes, xc: "pbe", settings, variables }))),
  ...PUBLISHED.map(([xc, kind, version]) => ({ axes: 0, xc, settings: { kind }, variables: d3(version) })),
].map((own) => ({
  ...own,
  name: `${own.xc} ${own.settings.kind}${own.settings["three-body"] ? " with triangles" : ""}, ${own.axes} periodic axes`,
}));
