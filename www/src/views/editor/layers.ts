import { threadMarks } from "./threads";

export const layers = [threadMarks];
