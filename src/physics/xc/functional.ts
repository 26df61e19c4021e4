// Exchange-correlation functionals, point by point.

export const FUNCTIONAL_NAMES = ["lda", "lda-pw", "lda-vwn", "pbe"] as const;
export type FunctionalName = (typeof FUNCTIONAL_NAMES)[number];
