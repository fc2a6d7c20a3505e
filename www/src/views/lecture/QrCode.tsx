import "./share.css";
import { useRef, useState } from "preact/hooks";
import { encode } from "uqr";
import { isLocal, publicAddress } from "../../state/address";
import { linkFragment } from "../../state/links";
import { recording } from "../../state/run";
import { verdictHidden } from "../../state/view";
import { Button, Dialog, useLoaded } from "../../ui";
import { savePicture } from "../../ui/picture";
import { Choice } from "./Choice";

/** The bytes that the largest QR code holds. */
const CAPACITY = 2953;
/** Longer links make modules too fine for a phone at the back of a room. */
const COMFORTABLE = 700;
/** The blank margin that the standard asks for, in modules. */
const QUIET_ZONE = 4;

export function QrDialog({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Scan to open this program" onClose={onClose}>
      <QrCode />
    </Dialog>
  );
}

export function QrCode() {
  const [withRun, setWithRun] = useState(true);
  const changes = withRun ? {} : { moves: [], at: 0, cycleStart: undefined };
  const fragment = useLoaded(() => linkFragment(changes), [withRun]);
  const address = publicAddress();
  if (!address) {
    return (
      <p>
        This copy of busywait has no public address, so a QR code would lead nowhere. Open the hosted site, or
        build this file with <code>BUSYWAIT_URL</code> set to that site's address.
      </p>
    );
  }
  return (
    <>
      {fragment === undefined && <div class="qr-code" aria-busy="true" />}
      {fragment instanceof Error && <p role="alert">{fragment.message}</p>}
      {typeof fragment === "string" && <Code link={`${address}#${fragment}`} />}
      {recording().moves.length > 0 && (
        <Choice label="Include the run so far" checked={withRun} onChange={setWithRun} />
      )}
      {isLocal(address) && (
        <p class="small muted">This page's address works on this computer only, so a phone cannot open it.</p>
      )}
    </>
  );
}

function Code({ link }: { link: string }) {
  const drawing = useRef<SVGSVGElement>(null);
  const bytes = new TextEncoder().encode(link).length;
  if (bytes > CAPACITY) {
    return (
      <p role="alert">
        This link is too long for a QR code: it has {bytes.toLocaleString("en")} characters, and a code holds{" "}
        {CAPACITY.toLocaleString("en")}. Leave out the run, shorten the program, or put the link on the course
        page.
      </p>
    );
  }
  const { data, size } = encode(link, { ecc: "L", boostEcc: true, border: QUIET_ZONE });
  const modules = data.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : "")));
  return (
    <>
      {/* Dark on light in any theme, since not every camera reads a negative. */}
      <svg
        class="qr-code"
        ref={drawing}
        viewBox={`0 0 ${size} ${size}`}
        role="img"
        aria-label="QR code of the link"
        shape-rendering="crispEdges"
      >
        <rect width={size} height={size} fill="#fff" />
        <path d={modules.join("")} fill="#000" />
      </svg>
      <div class="row small qr-notes">
        <span class="muted">
          {verdictHidden.value && "It opens with the verdict hidden. "}
          {bytes > COMFORTABLE && "This code is dense, and may not scan from far away."}
        </span>
        <Button
          small
          kind="quiet"
          onClick={() => drawing.current && savePicture("busywait-qr.svg", drawing.current)}
        >
          Save as SVG
        </Button>
      </div>
    </>
  );
}
