// From a job to its outcome, whatever its method.

import { useBackend, type BackendChoice } from "../linalg/dense.js";
import { triple } from "../linalg/vector3.js";
import { ACCURACY, tighten, type Accuracy } from "./accuracy.js";
import { isHandSet } from "./choose-mesh.js";
import type { Job, KohnShamJob } from "./job.js";
import { checkCost } from "./kohn-sham/cost.js";
import { runKohnSham } from "./kohn-sham/run.js";
import { prepare, type Setup } from "./kohn-sham/setup.js";
import { solveRadialAtom } from "./radial/radial-job.js";
import type { Outcome, Refinement, Reporter } from "./result.js";
import type { Team } from "./team.js";

export interface SolveOptions {
  readonly team: Team;
  readonly report: Reporter;
  readonly backend?: BackendChoice;
}

function describe({ job, kgrid, kpoints, operations, discretisation: { mesh, elementSize } }: Setup): string[] {
  const counts = (key: "elements" | "points"): string => mesh.axes.map((axis) => axis[key]).join(" x ");
  const sampling = `${kgrid.join(" x ")}${job.model.kgrid ? "" : " (chosen)"}, ${kpoints.length} irreducible under ${operations.length} symmetry operation(s)`;
  return [
    `Mesh: degree ${mesh.degree}, ${counts("elements")} elements of ${elementSize.toFixed(2)} bohr, ${counts("points")} points.`,
    ...(job.model.structure.periodic.includes(true) ? [`k-points: ${sampling}.`] : []),
  ];
}

/** `accuracy` overrides the job's level. */
export async function solve(
  job: Job,
  { team, report, backend = "auto" }: SolveOptions,
  accuracy?: Accuracy,
): Promise<Outcome> {
  const { name } = useBackend(backend);
  const stamp = ({ result, fields }: Outcome, threads: number): Outcome => ({
    result: { ...result, run: { version: "", backend: name, threads, seconds: 0 } },
    fields,
  });
  if (job.method === "radial-atom") return stamp({ result: solveRadialAtom(job, report), fields: [] }, 1);
  const setup = await prepare(job, accuracy);
  const threads = checkCost(setup, team.threads);
  for (const text of describe(setup)) report({ kind: "note", text });
  return stamp(await team.run(threads, setup, (communicator) => runKohnSham(setup, communicator, report)), threads);
}

const MOST_REFINEMENTS = 10;
/** Each refinement divides an automatic mesh's error, or a hand-set mesh's element size, by this much. */
const [ERROR_RATIO, SIZE_RATIO] = [4, 1.25];

/** Refines the mesh until the estimated error per atom is under `target`, and the energy has settled as far. */
export async function converge(
  job: KohnShamJob,
  target: number,
  options: SolveOptions,
): Promise<{ rows: Refinement[]; met: boolean; outcome: Outcome }> {
  const rows: Refinement[] = [];
  const atoms = job.model.structure.symbols.length;
  for (let round = 0; ; round++) {
    const { degree, spacing, elements } = job.mesh;
    const factor = SIZE_RATIO ** round;
    const mesh = {
      degree,
      spacing: spacing && spacing / factor,
      elements: elements && triple((axis) => Math.max(Math.round(elements[axis] * factor), elements[axis] + round)),
    };
    const start = performance.now();
    const first = Math.max(ACCURACY[job.accuracy].energy, ERROR_RATIO * target);
    const wanted = isHandSet({ spacing, elements }) ? target : first / ERROR_RATIO ** round;
    const outcome = await solve(
      { ...job, mesh },
      options,
      tighten(ACCURACY.standard, ACCURACY.standard.energy / wanted),
    );
    const { energy, settings, converged } = outcome.result;
    if (!settings || energy.errorPerAtom === undefined) throw new Error("A Kohn-Sham result has no error estimate.");
    rows.push({
      mesh: settings.mesh,
      energy: energy.total,
      errorPerAtom: energy.errorPerAtom,
      seconds: (performance.now() - start) / 1000,
    });
    // The last change checks the estimate: it should be about the error before it.
    const change = round > 0 ? Math.abs(energy.total - rows[round - 1].energy) / atoms : Infinity;
    const met =
      converged && energy.errorPerAtom <= target && change <= 3 * Math.max(rows[round - 1]?.errorPerAtom ?? 0, target);
    if (met || !converged || round + 1 === MOST_REFINEMENTS) return { rows, met, outcome };
  }
}
