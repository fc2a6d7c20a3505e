import { useState } from "preact/hooks";
import { goTo } from "../../state/navigation";
import { openFiles } from "../../state/open";
import { hasOutline } from "../../state/outline";
import { features, source, strict } from "../../state/program";
import { mode } from "../../state/run";
import { showInferred } from "../../state/view";
import { forgetLink, openedExample, openProgram, saveFile } from "../../state/work";
import { chooseFiles, Lazy, Menu, MenuGroup, MenuItem, Prose, Term } from "../../ui";
import { ModelMenu } from "./ModelMenu";
import { Parameters } from "./Parameters";
import { insert } from "./view";
import { writeProof } from "./writeProof";

const loadDrafts = async () => (await import("./Drafts")).Drafts;
const loadBackup = async () => (await import("../shell/Backup")).Backup;

const PAPER_SNIPPETS = ["{obs(0)}", "{obs(0) ∗ credit}", "{false}", " ∗ "];
const MEMORY_SNIPPETS = ["{obs()}", " ∗ "];

function newProgram() {
  openProgram({ source: "" });
  forgetLink();
  insert("");
}

function FileMenu() {
  const [dialog, setDialog] = useState<"drafts" | "backup">();
  const onClose = () => setDialog(undefined);
  return (
    <>
      <Menu label="File" small>
        <MenuItem label="New" onSelect={newProgram} />
        <MenuItem label="Open…" onSelect={async () => openFiles(await chooseFiles())} />
        <MenuItem label="Save as a file" onSelect={saveFile} />
        <MenuItem label="Drafts…" onSelect={() => setDialog("drafts")} />
        <MenuItem label="Backup…" onSelect={() => setDialog("backup")} />
        <MenuItem label="Make an exercise…" onSelect={() => goTo({ screen: "teach" })} />
      </Menu>
      {dialog === "drafts" && <Lazy load={loadDrafts} props={{ onClose }} />}
      {dialog === "backup" && <Lazy load={loadBackup} props={{ onClose }} />}
    </>
  );
}

function OutlineMenu() {
  return (
    <Menu label="Outline" small>
      <MenuItem
        label="Write the proof into the editor"
        detail="Your comments are kept, and you can undo it."
        onSelect={writeProof}
      />
      {mode.value !== "plain" && (
        <MenuItem
          label={showInferred.value ? "Hide inferred assertions" : "Show inferred assertions"}
          onSelect={() => (showInferred.value = !showInferred.value)}
        />
      )}
      <MenuGroup label="Insert">
        {(features.value?.paper ? PAPER_SNIPPETS : MEMORY_SNIPPETS).map((text) => (
          <MenuItem
            key={text}
            label={text.trim()}
            detail={text === " ∗ " ? "A plain `*` means the same." : undefined}
            onSelect={() => insert(text)}
          />
        ))}
      </MenuGroup>
    </Menu>
  );
}

/** It always takes its room, so that the first edit moves nothing. */
function Edited({ from }: { from: string }) {
  return (
    <span class="small muted" style={{ visibility: source.value === from ? "hidden" : "visible" }}>
      (Now edited.)
    </span>
  );
}

/** What stands above the playground's editor: the program's name and menus, and what to watch in an example. */
export function EditorBar() {
  const example = openedExample();
  const hasProof = features.value?.paper || hasOutline.value;
  return (
    <div class="editor-bar">
      <div class="row">
        <h2>{example?.title ?? "Program"}</h2>
        <Parameters />
        {hasProof && (features.value?.assertions || strict.value) && (
          <span class="row small">
            <input
              type="checkbox"
              aria-label="Strict"
              checked={strict.value}
              onChange={() => (strict.value = !strict.value)}
            />
            <Term name="strict">Strict</Term>
          </span>
        )}
        <span class="small">
          {features.value?.paper === false && <ModelMenu />}
          {hasProof && <OutlineMenu />}
          <FileMenu />
        </span>
      </div>
      {example?.watch && (
        <p class="editor-watch">
          <Prose text={example.watch} terms /> <Edited from={example.source} />
        </p>
      )}
    </div>
  );
}
