// Which mixer the SCF uses, and with what damping. It watches the residual, and changes both when that stops falling.

import type { Reporter } from "../progress.js";
import { descentMixer, type Landscape, type Visit } from "./descent-mixing.js";
import { broydenMixer, pulayMixer, type Mixer, type MixerOptions } from "./mixing.js";

export interface Strategy {
  readonly mixer: "pulay" | "broyden" | "descent";
  readonly damping: number;
}

export const MIXING_HISTORY = 10;
export const DESCENT_HISTORY = 8;
/** So many steps without halving the residual are a stall. On the way downhill it may stay large for longer. */
const PATIENCE = { pulay: 12, broyden: 12, descent: 20 };
/** The descent costs a second potential in each step, so it waits for this many, or for a rise. */
const PATIENCE_BEFORE_DESCENT = 2;
const LEAST_DAMPING = 0.05;

const NAMES = { pulay: "Pulay mixing", broyden: "Broyden mixing", descent: "descent in the energy" };

export class MixingStrategy {
  mixer: Mixer;
  stalls = 0;
  private milestone = { step: 0, size: Infinity };
  /** For the descent to start from. */
  private recent: Visit[] = [];

  constructor(
    public strategy: Strategy,
    private readonly metric: MixerOptions["metric"],
    private readonly landscape: Landscape | undefined,
    private readonly report: Reporter,
  ) {
    this.mixer = this.newMixer();
  }

  private newMixer(): Mixer {
    const { metric, landscape, strategy } = this;
    if (strategy.mixer === "descent" && landscape)
      return descentMixer({ history: DESCENT_HISTORY, metric }, landscape, this.recent.splice(0));
    return (strategy.mixer === "broyden" ? broydenMixer : pulayMixer)({ history: MIXING_HISTORY, metric });
  }

  private change(strategy: Strategy, cause: string, step: number, size: number): void {
    [this.strategy, this.milestone] = [strategy, { step, size }];
    this.mixer = this.newMixer();
    const text = `The residual ${cause}, so the SCF changes to ${NAMES[strategy.mixer]} with damping ${strategy.damping.toPrecision(2)}.`;
    this.report({ kind: "note", text });
  }

  /** Call it before each step is mixed. Returns whether the SCF has stalled. */
  watch(visit: Visit, step: number, size: number): boolean {
    if (size < this.milestone.size / 2) this.milestone = { step, size };
    const waited = step - this.milestone.step;
    const { mixer, damping } = this.strategy;
    if (this.landscape && mixer !== "descent") {
      const cause = size > this.milestone.size ? "rises" : waited >= PATIENCE_BEFORE_DESCENT && "falls slowly";
      if (cause) this.change({ mixer: "descent", damping }, cause, step, size);
      else this.recent = [...this.recent.slice(-1), visit];
      return false;
    }
    if (waited < PATIENCE[mixer]) return false;
    const next = mixer === "descent" ? mixer : mixer === "pulay" ? "broyden" : "pulay";
    this.change({ mixer: next, damping: Math.max(damping / 2, LEAST_DAMPING) }, "has stalled", step, size);
    this.stalls++;
    return true;
  }
}
