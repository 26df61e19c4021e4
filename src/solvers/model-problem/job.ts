export interface SchrodingerJob {
  readonly method: "schrodinger";
  readonly title: string;
}

export interface PoissonJob {
  readonly method: "poisson";
  readonly title: string;
}

/** Their keys in result.json. */
export interface ModelProblemKeys {
  readonly poisson?: unknown;
}

/** What they give beside result.json. */
export interface MeshData {
  readonly meshFields?: unknown;
}
