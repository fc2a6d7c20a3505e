import { useEffect, useState } from "preact/hooks";
import { isLocal, publicAddress } from "../../state/address";
import { Button, download } from "../../ui";
import { toClipboard } from "../../ui/clipboard";

/** Mail and chat programs cut links that are longer. */
const SAFE_LENGTH = 2000;

function Address({ link }: { link: string }) {
  const [report, setReport] = useState("");
  async function copy(ifRefused: string) {
    setReport((await toClipboard(link)) ? "The link is on the clipboard." : ifRefused);
  }
  // Safari allows copying only during a click, and that is over by the time that the link has been made.
  useEffect(() => void copy("Press Copy to put the link on the clipboard."), [link]);
  return (
    <>
      <div class="row link-box">
        <input aria-label="Link" readOnly value={link} onFocus={(event) => event.currentTarget.select()} />
        <Button
          kind="primary"
          onClick={() => copy("The link could not be copied. Select it above and copy it yourself.")}
        >
          Copy
        </Button>
      </div>
      <p aria-live="polite">{report}</p>
      {link.length > SAFE_LENGTH && (
        <p>
          It has {link.length.toLocaleString("en")} characters, so a mail or chat program may cut it. A file
          is safer.
        </p>
      )}
      {isLocal(link) && (
        <p class="small muted">
          This address works on this computer only. A file opens in any copy of busywait.
        </p>
      )}
    </>
  );
}

/** A link of any kind, which is copied when it appears. It can also be saved as a file. */
export function LinkBox({ fragment, fileName }: { fragment: string; fileName: string }) {
  const address = publicAddress();
  const link = `${address ?? ""}#${fragment}`;
  return (
    <>
      {address ? (
        <Address link={link} />
      ) : (
        <p>
          This copy of busywait has no public address, so it cannot make a link. Send a file instead: it opens
          from the File menu of any copy.
        </p>
      )}
      <div>
        <Button kind={address ? undefined : "primary"} onClick={() => download(fileName, `${link}\n`)}>
          Save as a file
        </Button>
      </div>
    </>
  );
}
