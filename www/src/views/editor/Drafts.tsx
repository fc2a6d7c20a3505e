import { useState } from "preact/hooks";
import { type Draft, removeDraft, unstored, writeDraft } from "../../state/drafts";
import { drafts, openDraft } from "../../state/work";
import { Button, Dialog, download, plural } from "../../ui";

const PREVIEW_CHARACTERS = 120;

const UNREADABLE = {
  damaged: "This draft is damaged. Save it to see what is left of it.",
  newer: "A newer version of busywait wrote this draft. Reload the page to update, or save it as it is.",
};

function describe(draft: Draft) {
  if (draft.unreadable) return UNREADABLE[draft.unreadable];
  if (unstored.value.some(({ id }) => id === draft.id))
    return "Not stored: it will be gone when this tab closes.";
  const lines = draft.source.trimEnd().split("\n").length;
  const when = new Date(draft.saved).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return `${when} · ${plural(lines, "line")}`;
}

function Row({ draft, onOpen }: { draft: Draft; onOpen(): void }) {
  const [deleted, setDeleted] = useState(false);
  const toggle = () => {
    if (deleted) writeDraft(draft);
    else removeDraft(draft.id);
    setDeleted(!deleted);
  };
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
        onClick={() => download(draft.unreadable ? "draft.txt" : "draft.bw", draft.source)}
      >
        Save
      </Button>
      <Button small kind="quiet" onClick={toggle}>
        {deleted ? "Undo" : "Delete"}
      </Button>
    </li>
  );
}

export function Drafts({ onClose }: { onClose(): void }) {
  const [list] = useState(drafts);
  return (
    <Dialog title="Drafts" onClose={onClose}>
      <p class="muted">Each program that you edit is kept in this browser until you delete it.</p>
      <ul class="drafts" aria-label="Drafts">
        {list.map((draft) => (
          <Row
            key={draft.id}
            draft={draft}
            onOpen={() => {
              onClose();
              openDraft(draft);
            }}
          />
        ))}
      </ul>
      {list.length === 0 && <p>There are none yet.</p>}
    </Dialog>
  );
}
