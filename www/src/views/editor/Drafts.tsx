import { useMemo, useState } from "preact/hooks";
import { addDraft, type Draft, listDrafts, unstored } from "../../state/drafts";
import { deleteDraft, openDraft, saveDraft } from "../../state/work";
import { Button, Dialog, download, plural } from "../../ui";
import { BackupNote } from "../shell/Backup";

const PREVIEW_CHARACTERS = 120;

const UNREADABLE = {
  damaged: "This draft is damaged. Save it to see what is left of it.",
  newer: "A newer version of busywait wrote this draft. Reload the page to update, or save it as it is.",
};

function describe(draft: Draft) {
  if (draft.unreadable) return UNREADABLE[draft.unreadable];
  if (unstored.value.some(({ id }) => id === draft.id))
    return "This draft is not stored. It will be lost when this tab closes.";
  const lines = draft.source.trimEnd().split("\n").length;
  const when = new Date(draft.saved).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return [draft.fileName, when, plural(lines, "line")].filter(Boolean).join(" · ");
}

interface Props {
  draft: Draft;
  deleted: boolean;
  onOpen(): void;
  onToggle(): void;
}

function Row({ draft, deleted, onOpen, onToggle }: Props) {
  return (
    <li class="draft">
      <div>
        <code>{draft.source.slice(0, PREVIEW_CHARACTERS)}</code>
        <p class="small muted">{deleted ? "Deleted." : describe(draft)}</p>
      </div>
      {!deleted && !draft.unreadable && (
        <Button small onClick={onOpen}>
          Open
        </Button>
      )}
      <Button
        small
        kind="quiet"
        onClick={() =>
          download(draft.unreadable ? "draft.txt" : (draft.fileName ?? "draft.bw"), draft.source)
        }
      >
        Save
      </Button>
      <Button small kind="quiet" onClick={onToggle}>
        {deleted ? "Undo" : "Delete"}
      </Button>
    </li>
  );
}

/** The list follows what other tabs do while it is open. */
export function Drafts({ onClose }: { onClose(): void }) {
  useMemo(saveDraft, []);
  const [deleted, setDeleted] = useState<Draft[]>([]);
  const kept = listDrafts();
  const list = [...kept, ...deleted].sort((a, b) => b.saved - a.saved || a.id.localeCompare(b.id));

  function toggle(draft: Draft) {
    if (!deleted.includes(draft)) return setDeleted([...deleted, deleteDraft(draft.id) ?? draft]);
    addDraft(draft);
    setDeleted(deleted.filter((other) => other !== draft));
  }

  return (
    <Dialog title="Drafts" onClose={onClose}>
      <p class="muted">Each program that you edit is kept here as a draft.</p>
      <ul class="drafts" aria-label="Drafts">
        {list.map((draft) => (
          <Row
            key={`${draft.id} ${draft.saved}`}
            draft={draft}
            deleted={deleted.includes(draft)}
            onToggle={() => toggle(draft)}
            onOpen={() => {
              onClose();
              openDraft(draft);
            }}
          />
        ))}
      </ul>
      {list.length === 0 && <p>There are no drafts yet.</p>}
      <BackupNote />
    </Dialog>
  );
}
