// Runs the study that a job names, with any calculator that can be varied.

import type { Study } from "../physics/studies.js";
import type { Structure } from "../structure/structure.js";
import { barrier } from "./barrier/barrier.js";
import { dynamics } from "./dynamics/dynamics.js";
import { elastic } from "./elastic.js";
import { phonons } from "./phonons/phonons.js";
import type { StudyOutcome, Subject } from "./study.js";

/** `given` is the structure of the input, which a relaxation may have changed since. */
export function performStudy(subject: Subject, study: Study, given: Structure): StudyOutcome {
  switch (study.task) {
    case "phonons":
      return phonons(subject, study);
    case "elastic":
      return elastic(subject, study);
    case "md":
      return dynamics(subject, study);
    case "neb":
      return barrier(subject, study, given);
  }
}
