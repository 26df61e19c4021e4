import { NOTHING_MORE } from "./presentation.js";

export const presentation = NOTHING_MORE;
