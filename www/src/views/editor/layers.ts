import { highlighting } from "./highlight";
import { inferred } from "./inferred";
import { problems } from "./problems";
import { threadMarks } from "./threads";

export const layers = [highlighting, problems, ...threadMarks, inferred];
