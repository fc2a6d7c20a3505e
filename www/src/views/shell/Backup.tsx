import { useState } from "preact/hooks";
import { type Restored, restoreBackup, saveBackup } from "../../state/backup";
import { isPersistent } from "../../state/storage";
import { Button, chooseFiles, Dialog } from "../../ui";

export function Backup({ onClose }: { onClose(): void }) {
  const [restored, setRestored] = useState<Restored>();
  const action = restored?.action;

  async function restore() {
    const [file] = await chooseFiles();
    if (!file) return;
    const unreadable = { message: `${file.name} could not be read.`, problem: true };
    setRestored(await file.text().then(restoreBackup, () => unreadable));
  }

  return (
    <Dialog title="Backup" onClose={onClose}>
      <p>Your drafts, sheets, answers and progress are kept in this browser, and nowhere else.</p>
      <p>
        {isPersistent.value
          ? "The browser has agreed to keep them. They are still lost if you clear its data."
          : "busywait asks the browser to keep them, but this browser has not agreed to that. It may delete them when it needs space. Safari deletes them after a week without a visit."}
      </p>
      <p>A backup is one file with all of them. You can restore it here, or in another browser.</p>
      <div class="row">
        <Button kind="primary" onClick={saveBackup}>
          Save a backup
        </Button>
        <Button onClick={restore}>Restore a backup…</Button>
      </div>
      <div class="row" role={restored?.problem ? "alert" : "status"}>
        {restored && <b>{restored.message}</b>}
        {action && (
          <Button small onClick={() => setRestored(action.run())}>
            {action.label}
          </Button>
        )}
      </div>
    </Dialog>
  );
}

/** One line for each place that lists stored work. */
export function BackupNote() {
  const [open, setOpen] = useState(false);
  return (
    <div class="row backup-note">
      <p class="small muted">
        Your work is kept only in this browser.
        {!isPersistent.value && " It may be deleted: Safari does that after a week without a visit."}
      </p>
      <Button small aria-haspopup="dialog" onClick={() => setOpen(true)}>
        Backup…
      </Button>
      {open && <Backup onClose={() => setOpen(false)} />}
    </div>
  );
}
