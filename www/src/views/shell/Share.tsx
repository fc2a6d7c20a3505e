import { useEffect, useState } from "preact/hooks";
import { linkFragment } from "../../state/links";
import { Dialog } from "../../ui";
import { LinkBox } from "./LinkBox";

export function Share({ onClose }: { onClose(): void }) {
  const [made, setMade] = useState<string | Error>();
  useEffect(() => void linkFragment().then(setMade, setMade), []);
  return (
    <Dialog title="Share" onClose={onClose}>
      <p class="muted">
        The link itself holds the program, the run so far and the open view. Nothing is uploaded.
      </p>
      {made instanceof Error && (
        <p role="alert">{made.message} Save the program from the File menu instead.</p>
      )}
      {typeof made === "string" && <LinkBox fragment={made} fileName="busywait-link.txt" />}
    </Dialog>
  );
}
