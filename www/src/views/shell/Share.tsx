import { useState } from "preact/hooks";
import { linkFragment } from "../../state/links";
import { Dialog, Lazy, Segmented, useLoaded } from "../../ui";
import { LinkBox } from "./LinkBox";

function PlainLink() {
  const made = useLoaded(() => linkFragment(), []);
  return (
    <>
      <p class="muted">
        The link itself contains the program, the run so far and the open view. Nothing is uploaded.
      </p>
      {made instanceof Error && (
        <p role="alert">{made.message} Save the program from the File menu instead.</p>
      )}
      {typeof made === "string" && <LinkBox fragment={made} fileName="busywait-link.txt" />}
    </>
  );
}

const WAYS = {
  Link: undefined,
  "QR code": async () => (await import("../lecture/QrCode")).QrCode,
  Lecture: async () => (await import("../lecture/Prepared")).LectureLink,
  Embed: async () => (await import("../lecture/Prepared")).EmbedCode,
};

type Way = keyof typeof WAYS;

export function Share({ onClose, way: first = "Link" }: { onClose(): void; way?: Way }) {
  const [way, setWay] = useState(first);
  const options = (Object.keys(WAYS) as Way[]).map((value) => ({ value, label: value }));
  const load = WAYS[way];
  return (
    <Dialog title="Share" onClose={onClose}>
      <div>
        <Segmented label="Share as" value={way} options={options} onChange={setWay} />
      </div>
      {load ? <Lazy key={way} load={load} props={{}} /> : <PlainLink />}
    </Dialog>
  );
}
