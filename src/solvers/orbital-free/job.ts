export interface OrbitalFreeJob {
  readonly method: "orbital-free";
  readonly title: string;
}
