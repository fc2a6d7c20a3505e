import type { ComponentChildren } from "preact";
import { Editor } from "../editor/Editor";
import { RunPane } from "../run/RunPane";
import { Tabs } from "./Tabs";

interface Props {
  /** Stands above the editor, as a lesson's goal does. */
  above?: ComponentChildren;
  /** Stands below the editor, in place of the verdict. */
  below?: ComponentChildren;
}

/** The program on the left, and its run and the views of it on the right. */
export function Workspace({ above, below }: Props) {
  return (
    <div class="workspace">
      <div class="program-column">
        {above}
        <Editor />
        {below}
      </div>
      <div class="run-column">
        <RunPane />
        <Tabs />
      </div>
    </div>
  );
}
