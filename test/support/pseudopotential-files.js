// Writes a pseudopotential as UPF or psp8 text. Plain JavaScript without imports, so validation scripts can use it too.

export const linearGrid = (points = 1201, step = 0.01) => ({
  radii: Array.from({ length: points }, (_, i) => i * step),
  weights: Array(points).fill(step),
});

export function logarithmicGrid(points = 1101, step = 0.0125, first = 1e-4) {
  const radii = Array.from({ length: points }, (_, i) => first * Math.exp(i * step));
  return { radii, weights: radii.map((r) => r * step) };
}

/** Six-point Lagrange interpolation of an even table. */
function interpolate({ step, values }, r, beyond = () => 0) {
  const first = Math.floor(r / step) - 2;
  const nodes = [0, 1, 2, 3, 4, 5].map((k) => first + k);
  const weight = (i) => nodes.reduce((product, j) => (j === i ? product : (product * (r / step - j)) / (i - j)), 1);
  if (first >= values.length) return beyond(r);
  return nodes.reduce((sum, i) => sum + weight(i) * (values[Math.abs(i)] ?? beyond(i * step)), 0);
}

/** Everything a file holds, on its grid and in hartree. The orbitals are only a starting guess for pw.x. */
function sample({ valence, local, channels, coreDensity, occupations = [valence] }, { radii, weights }) {
  const shells = occupations.flatMap((electrons, l) => {
    const shape = radii.map((r) => r ** (l + 1) * Math.exp(-(1 + l / 2) * r));
    const norm = Math.sqrt(shape.reduce((sum, value, i) => sum + value * value * weights[i], 0));
    const label = `${l + 1}${"SPDF"[l]}`;
    return electrons > 0 ? [{ l, label, electrons, values: shape.map((value) => value / norm) }] : [];
  });
  const projectors = channels.flatMap(({ angularMomentum: l, projectors, coupling }) =>
    projectors.map((table, index) => ({
      l,
      index,
      row: coupling[index],
      values: radii.map((r) => r ** (l + 1) * interpolate(table, r)),
    })),
  );
  return {
    shells,
    projectors,
    highest: Math.max(0, ...projectors.map(({ l }) => l)),
    coupling: projectors.map((a) => projectors.map((b) => (a.l === b.l ? a.row[b.index] : 0))),
    local: radii.map((r) => interpolate(local, r, (far) => -valence / far)),
    core: coreDensity && radii.map((r) => interpolate(coreDensity, r)),
    density: radii.map((_, i) => shells.reduce((sum, { electrons, values }) => sum + electrons * values[i] ** 2, 0)),
  };
}

const number = (value) => (Math.abs(value) < 1e-90 ? 0 : value).toExponential(14).toUpperCase();
const rydberg = (values) => values.map((value) => 2 * value);

function rows(values) {
  const lines = [];
  for (let i = 0; i < values.length; i += 3)
    lines.push(
      values
        .slice(i, i + 3)
        .map(number)
        .join(" "),
    );
  return lines.join("\n");
}

function section(name, body, attributes = {}) {
  const pairs = Object.entries(attributes).map(([key, value]) => `\n  ${key}="${value}"`);
  const opening = `<${name}${pairs.join("")}`;
  return body === undefined ? `${opening}/>\n` : `${opening}>\n${body.trimEnd()}\n</${name}>\n`;
}

const UPF_FUNCTIONALS = {
  lda: "SLA PZ NOGX NOGC",
  "lda-pw": "SLA PW NOGX NOGC",
  "lda-vwn": "SLA VWN NOGX NOGC",
  pbe: "SLA PW PBX PBC",
};

export function upf2Text(pseudopotential, grid = logarithmicGrid()) {
  const { symbol, name, valence, functional } = pseudopotential;
  const { shells, projectors, highest, coupling, local, core, density } = sample(pseudopotential, grid);
  const points = grid.radii.length;
  const array = (name, values, attributes) => section(name, rows(values), { size: values.length, ...attributes });
  const header = {
    element: symbol,
    pseudo_type: "NC",
    relativistic: "no",
    is_ultrasoft: "F",
    is_paw: "F",
    is_coulomb: "F",
    has_so: "F",
    has_wfc: "F",
    has_gipaw: "F",
    core_correction: core ? "T" : "F",
    functional: UPF_FUNCTIONALS[functional.name],
    z_valence: valence,
    l_max: highest,
    l_local: -1,
    mesh_size: points,
    number_of_wfc: shells.length,
    number_of_proj: projectors.length,
  };
  const betas = projectors.map(({ l, values }, i) => {
    const reach = values.findLastIndex((value) => value !== 0) + 1;
    return array(`PP_BETA.${i + 1}`, values, { index: i + 1, angular_momentum: l, cutoff_radius_index: reach });
  });
  const orbitals = shells.map(({ l, label, electrons, values }, i) =>
    array(`PP_CHI.${i + 1}`, values, { index: i + 1, label, l, occupation: electrons }),
  );
  return [
    '<UPF version="2.0.1">\n',
    section("PP_INFO", name),
    section("PP_HEADER", undefined, header),
    section("PP_MESH", array("PP_R", grid.radii) + array("PP_RAB", grid.weights), { mesh: points }),
    core ? array("PP_NLCC", core) : "",
    array("PP_LOCAL", rydberg(local)),
    betas.length > 0 ? section("PP_NONLOCAL", betas.join("") + array("PP_DIJ", rydberg(coupling.flat()))) : "",
    section("PP_PSWFC", orbitals.join("")),
    array("PP_RHOATOM", density),
    "</UPF>\n",
  ].join("");
}

export function upf1Text(pseudopotential, grid = logarithmicGrid()) {
  const { symbol, name, valence, functional } = pseudopotential;
  const { shells, projectors, highest, coupling, local, core, density } = sample(pseudopotential, grid);
  const header = [
    "0 version",
    `${symbol} element`,
    "NC kind",
    `${core ? "T" : "F"} core correction`,
    `${UPF_FUNCTIONALS[functional.name].padEnd(22)} Exchange-Correlation functional`,
    `${valence} valence`,
    "0 total energy",
    "0 0 cut-offs",
    `${highest} highest l`,
    `${grid.radii.length} points`,
    `${shells.length} ${projectors.length} orbitals, projectors`,
    "Wavefunctions nl l occ",
    ...shells.map(({ l, label, electrons }) => `${label} ${l} ${electrons}`),
  ];
  const betas = projectors.map(({ l, values }, i) => {
    const reach = values.findLastIndex((value) => value !== 0) + 1;
    return section("PP_BETA", `${i + 1} ${l} Beta L\n${reach}\n${rows(values.slice(0, reach))}`);
  });
  const entries = coupling.flatMap((row, i) =>
    rydberg(row).flatMap((value, j) => (j >= i && value !== 0 ? [`${i + 1} ${j + 1} ${number(value)}`] : [])),
  );
  const orbitals = shells.map(({ l, label, electrons, values }) => `${label} ${l} ${electrons}\n${rows(values)}`);
  return [
    section("PP_INFO", name),
    section("PP_HEADER", header.join("\n")),
    section("PP_MESH", section("PP_R", rows(grid.radii)) + section("PP_RAB", rows(grid.weights))),
    core ? section("PP_NLCC", rows(core)) : "",
    section("PP_LOCAL", rows(rydberg(local))),
    section("PP_NONLOCAL", betas.join("") + section("PP_DIJ", [`${entries.length} entries`, ...entries].join("\n"))),
    section("PP_PSWFC", orbitals.join("\n")),
    section("PP_RHOATOM", rows(density)),
  ].join("");
}

/** psp8 has one energy per projector, so complete the squares: h = L D Lᵀ, with the projectors mixed by L. */
function uncoupled(projectors) {
  let matrix = projectors.map(({ row }) => row);
  return projectors.map((_, k) => {
    const energy = matrix[k][k];
    const mix = matrix[k].map((entry) => entry / energy);
    matrix = matrix.map((row, i) => row.map((entry, j) => entry - mix[i] * energy * mix[j]));
    const mixed = (point) => projectors.reduce((sum, { values }, i) => sum + mix[i] * values[point], 0);
    return { energy, values: projectors[0].values.map((_, point) => mixed(point)) };
  });
}

const ABINIT_FUNCTIONALS = { lda: 2, "lda-pw": -1012, "lda-vwn": -1007, pbe: 11 };

/** With `localChannel` at an l that has no projectors, the local potential stands among the channels. */
export function psp8Text(pseudopotential, atomicNumber, { radii, weights } = linearGrid(), localChannel = 4) {
  const { symbol, name, valence, functional } = pseudopotential;
  const { shells, projectors, highest, local, core } = sample(pseudopotential, { radii, weights });
  const fortran = (values) => values.map((value) => number(value).replace("E", "D")).join(" ");
  const block = (...columns) => radii.map((r, i) => `${i + 1} ${fortran([r, ...columns.map((column) => column[i])])}`);
  const slope = (values) => values.map((_, i) => ((values[i + 1] ?? 0) - values[Math.abs(i - 1)]) / (2 * weights[i]));
  const withSlopes = (values, count) => (count === 0 ? [values] : [values, ...withSlopes(slope(values), count - 1)]);
  const channels = [0, 1, 2, 3, 4].map((l) => uncoupled(projectors.filter((projector) => projector.l === l)));
  return [
    name,
    `${atomicNumber} ${valence} 260101 zatom,zion,pspd`,
    `8 ${ABINIT_FUNCTIONALS[functional.name]} ${highest} ${localChannel} ${radii.length} 0 pspcod,pspxc,lmax,lloc,mmax`,
    `${radii.at(-1)} ${core ? 1 : 0} 0 rchrg fchrg qchrg`,
    `${channels.map((channel) => channel.length).join(" ")} nproj`,
    "0 extension_switch",
    ...channels.flatMap((channel, l) => {
      if (l === localChannel) return [l, ...block(local)];
      if (channel.length === 0) return [];
      return [`${l} ${fortran(channel.map(({ energy }) => energy))}`, ...block(...channel.map(({ values }) => values))];
    }),
    ...(core
      ? block(
          ...withSlopes(
            core.map((value) => 4 * Math.PI * value),
            4,
          ),
        )
      : []),
    "<INPUT>",
    `${symbol} ${atomicNumber} 0 ${shells.length}`,
    ...shells.map(({ l, electrons }) => `${l + 1} ${l} ${electrons}`),
    "</INPUT>\n",
  ].join("\n");
}
