// A tensile test from its job to its outcome. Every rank runs this; rank 0's outcome is the one that is kept.

import type { Rank } from "../../parallel/rank.js";
import type { Reporter } from "../../progress.js";
import type { Outcome, Result } from "../../report/result.js";
import { ANGSTROM_PER_BOHR, EV_PER_HARTREE } from "../../units.js";
import { structureOf } from "./bonds.js";
import { eulerStrain } from "./buckling.js";
import type { Curve, NanotubeJob, NanotubeResult } from "./job.js";
import { Journal } from "../../tasks/journal.js";
import { loadThrough, stiffnessAt, strainsToFailure, type Branch } from "./loading.js";
import { modelOf } from "./models.js";
import { stepsIn, type LoadPoint, type Specimen } from "./specimen.js";
import { GIGAPASCALS, NANONEWTONS, WALL } from "./units.js";
import { studyTube } from "./study.js";

/** In eV per angstrom. */
const FORCE_TOLERANCES = { draft: 1e-3, standard: 1e-4, high: 1e-5 };

interface Test {
  readonly strains: readonly number[];
  readonly tension: Branch;
  readonly compression: Branch;
}

function pullUntilFailure(specimen: Specimen, report: Reporter): Test {
  const strains = [0];
  const tension = loadThrough(specimen, strainsToFailure(), (strain) => {
    strains.push(strain);
    if (strains.length % 5 === 1) report({ kind: "note", text: `The tube holds at a strain of ${strain}.` });
  });
  const peak = tension.path[tension.path.length - 1].strain;
  return { strains: [...new Set([...strains, peak])], tension, compression: loadThrough(specimen, []) };
}

function visitStrains(specimen: Specimen, strains: readonly number[], toFailure: boolean, report: Reporter): Test {
  const asked = new Set(strains.filter((strain) => strain !== 0));
  let done = 0;
  const onStrain = (strain: number): void => {
    if (asked.has(strain)) report({ kind: "part", label: "Strain", done: ++done, total: asked.size });
  };
  const greatest = Math.max(...strains);
  const further = toFailure ? strainsToFailure().filter((strain) => strain > greatest + 1e-4) : [];
  const [pushes, pulls] = [-1, 1].map((sense) => [...asked].filter((strain) => sense * strain > 0));
  const compression = loadThrough(specimen, pushes, onStrain);
  const tension = loadThrough(specimen, [...pulls, ...further], onStrain);
  return { strains, tension, compression };
}

function failureWarnings({ strains, tension, compression }: Test): string[] {
  return [tension, compression].flatMap((branch) => {
    const sense = branch === tension ? 1 : -1;
    const limit = branch.path[branch.path.length - 1].strain;
    const past = strains.filter((strain) => sense * strain > sense * limit).length;
    const event = `The tube ${sense > 0 ? "fails" : "gives way in compression"} at a strain of ${limit.toFixed(4)}`;
    return past > 0 ? [`${event}. The ${past} strain(s) past it are marked as failed, and have no values.`] : [];
  });
}

/** For a model that stays straight however hard it is pushed. */
function straightWarnings({ model }: NanotubeJob, { strains }: Test, rest: LoadPoint): string[] {
  const [least, euler] = [Math.min(...strains), eulerStrain(rest)];
  if (least >= 0) return [];
  const limit =
    least < euler
      ? `A tube of this length buckles by a strain of about ${euler.toPrecision(2)}, and carries no more after that`
      : "A real tube may buckle sooner, as a column or in its wall";
  return [
    `The ${model} model cannot buckle, so its forces in compression are those of a tube held straight. ${limit}. Use model = "atomistic" to follow it.`,
  ];
}

export function runNanotube(job: NanotubeJob, rank: Rank): Outcome {
  const { communicator, report, checkpoints } = rank;
  const journal = new Journal(checkpoints, "nanotube");
  const tolerance = job.tolerance
    ? (job.tolerance * EV_PER_HARTREE) / ANGSTROM_PER_BOHR
    : FORCE_TOLERANCES[job.accuracy];
  const relaxer = { tolerance, maxSteps: job.maxSteps, communicator, journal };
  if (job.study) return studyTube(job, job.study, relaxer, rank);
  const model = modelOf(job, relaxer, report);
  const { specimen } = model;
  const { rest } = specimen;
  // The continuum models reach their peak at little cost, so they always give the strength.
  const test = job.strains
    ? visitStrains(specimen, job.strains, job.model !== "atomistic", report)
    : pullUntilFailure(specimen, report);

  const { strains, tension, compression } = test;
  const path = [...compression.path.slice(1), ...tension.path];
  const byStrain = new Map(path.map((point) => [point.strain, point]));
  const points = strains.map((strain) => byStrain.get(strain));
  const curve = (quantity: (point: LoadPoint) => number): Curve =>
    points.map((point) => (point ? quantity(point) : null));
  const gigapascals = (force: number): number => (force * GIGAPASCALS) / (2 * Math.PI * rest.radius * WALL);
  const peak = tension.failed
    ? tension.path.reduce((best, point) => (point.force > best.force ? point : best))
    : undefined;

  const buckling = model.buckling?.(compression.path);
  const held = points.filter((point) => point !== undefined).sort((a, b) => a.strain - b.strain);
  const { warnings, ...data } = model.conclude(held);
  const nanotube: NanotubeResult = {
    model: job.model,
    potential: job.potential,
    chirality: "chirality" in job.tube ? job.tube.chirality : undefined,
    energyEV: rest.energy,
    lengthAngstrom: rest.length,
    radiusAngstrom: rest.radius,
    youngsModulusGPa: gigapascals(model.stiffness),
    poissonRatio: -model.radiusSlope / rest.radius,
    strengthGPa: peak && gigapascals(peak.force),
    failureStrain: peak?.strain,
    bucklingStrain: buckling?.strain,
    bucklingForceNN: buckling && buckling.force * NANONEWTONS,
    strains,
    failed: points.map((point) => point === undefined),
    stressesGPa: curve(({ force }) => gigapascals(force)),
    axialForcesNN: curve(({ force }) => force * NANONEWTONS),
    tangentModuliGPa: curve((point) =>
      gigapascals(point === rest ? model.stiffness : stiffnessAt(specimen, path, point, buckling?.strain)),
    ),
    lateralStrains: curve(({ radius }) => radius / rest.radius - 1),
    strainEnergiesEV: curve(({ energy }) => energy - rest.energy),
    ...model.details,
    steps: stepsIn(journal),
  };
  const converged = model.converged && path.every(({ status }) => status === "held");
  const advice = `Some relaxations did not reach ${tolerance.toExponential(0)} eV/angstrom. Raise nanotube.max-steps (now ${job.maxSteps}) or nanotube.force-tolerance.`;
  const result: Result = {
    format: 1,
    title: job.title,
    method: "nanotube",
    converged,
    warnings: [
      ...(converged ? [] : [advice]),
      ...warnings,
      ...(model.buckling ? [] : straightWarnings(job, test, rest)),
      ...failureWarnings(test),
    ],
    energy: { total: rest.energy / EV_PER_HARTREE, terms: { bonds: rest.energy / EV_PER_HARTREE } },
    structure: data.trajectory && structureOf(data.trajectory[0]),
    nanotube,
  };
  return { result, fields: [], ...data };
}
