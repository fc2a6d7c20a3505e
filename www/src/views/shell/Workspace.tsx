import type { ComponentChildren } from "preact";
import { Editor } from "../editor/Editor";
import { EditorBar } from "../editor/EditorBar";
import { RunPane } from "../run/RunPane";
import { Verdict } from "../verdict/Verdict";
import { Tabs } from "./Tabs";

interface Props {
  /** Stands above the editor, in place of its menus. */
  above?: ComponentChildren;
  /** Stands below the editor, in place of the verdict. */
  below?: ComponentChildren;
  /** Stands beside the editor, in place of the run. */
  beside?: ComponentChildren;
  /** Whether the views stand under the editor, and not under the run. */
  hasViewsUnderEditor?: boolean;
}

export function RunAndViews() {
  return (
    <>
      <RunPane />
      <Tabs />
    </>
  );
}

/** The program on the left, and its run and the views of it on the right. */
export function Workspace({
  above = <EditorBar />,
  below = <Verdict />,
  beside,
  hasViewsUnderEditor,
}: Props) {
  return (
    <div class="workspace">
      <div class="program-column">
        {above}
        {hasViewsUnderEditor ? (
          <div class="editor-column">
            <Editor />
            <Tabs />
          </div>
        ) : (
          <Editor />
        )}
        {below}
      </div>
      <div class="run-column">{beside ?? (hasViewsUnderEditor ? <RunPane /> : <RunAndViews />)}</div>
    </div>
  );
}
