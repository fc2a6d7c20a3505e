import { features } from "../../state/program";
import { Outline } from "../outline/Outline";
import { Proof } from "./Proof";

/** A derivation for the paper's programs, and an outline for those with memory. */
export function ProofTab() {
  return features.value?.paper ? <Proof /> : <Outline />;
}
