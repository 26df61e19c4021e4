export interface NanotubeJob {
  readonly method: "nanotube";
  readonly title: string;
}

/** Its keys in result.json. */
export interface NanotubeKeys {
  readonly nanotube?: unknown;
}

/** What it gives beside result.json. */
export interface NanotubeData {
  readonly trajectory?: unknown;
}
