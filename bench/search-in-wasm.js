// Searches one program with the built module, and prints the states and the CPU time.

import { readFileSync } from "node:fs";
import { initSync, verdict } from "../www/wasm/busywait.js";

initSync({ module: readFileSync(new URL("../www/wasm/busywait_bg.wasm", import.meta.url)) });
const source = readFileSync(process.argv[2], "utf8");

// The first slice also compiles the program, which is not a part of the search.
let answer = verdict(source, false, false, 0, false);
const start = process.cpuUsage();
while (answer.searching) answer = verdict(source, false, false, 100, false);
const { user, system } = process.cpuUsage(start);
console.log(JSON.stringify({ states: answer.states, seconds: (user + system) / 1e6 }));
