// Links that are made ahead of time: for a lecture, and for a frame in slides or a course page.

import "./share.css";
import { useState } from "preact/hooks";
import { publicAddress } from "../../state/address";
import { linkFragment } from "../../state/links";
import { recording } from "../../state/run";
import { verdictHidden } from "../../state/view";
import { Button, copy, useLoaded } from "../../ui";
import { LinkBox } from "../shell/LinkBox";
import { Choice } from "./Choice";

/** A link with the whole run, and the choices of how it opens. */
function usePrepared(lecture: boolean) {
  const [rewound, setRewound] = useState(true);
  const [hidden, setHidden] = useState(verdictHidden.peek());
  const { moves, at } = recording(true);
  const changes = { lecture, verdictHidden: hidden, moves, at: rewound ? 0 : at };
  const fragment = useLoaded(() => linkFragment(changes), [lecture, rewound, hidden]);
  const choices = (
    <>
      {at > 0 && <Choice label="Start before the run's first step" checked={rewound} onChange={setRewound} />}
      <Choice label="Hide the verdict until it is revealed" checked={hidden} onChange={setHidden} />
      {fragment instanceof Error && <p role="alert">{fragment.message}</p>}
    </>
  );
  return { fragment: typeof fragment === "string" ? fragment : undefined, choices };
}

export function LectureLink() {
  const { fragment, choices } = usePrepared(true);
  return (
    <>
      <p class="muted">
        This link opens in large type. A clicker goes along the steps that you have taken, and then on by the
        scheduler.
      </p>
      {choices}
      {fragment && <LinkBox fragment={fragment} fileName="busywait-lecture.txt" />}
    </>
  );
}

function snippet(address: string, fragment: string) {
  const url = new URL(address);
  url.searchParams.set("embed", "");
  const source = `${url.href.replace(/=$/, "")}#${fragment}`.replaceAll("&", "&amp;");
  return `<iframe src="${source}" title="A program in busywait" width="100%" height="480" style="border: 1px solid #8888"></iframe>`;
}

export function EmbedCode() {
  const [forSlides, setForSlides] = useState(false);
  const { fragment, choices } = usePrepared(forSlides);
  const address = publicAddress();
  if (!address)
    return <p>This copy of busywait has no public address, so there is no page to put in a frame.</p>;
  const code = fragment && snippet(address, fragment);
  return (
    <>
      <p class="muted">
        Paste this into a course page or HTML slides. Visitors can step and edit the program there, and their
        own drafts are left alone.
      </p>
      {choices}
      <Choice
        label="Large type and a clicker's keys, for slides"
        checked={forSlides}
        onChange={setForSlides}
      />
      <textarea
        class="embed-code"
        aria-label="HTML to embed"
        readOnly
        rows={5}
        value={code ?? ""}
        onFocus={({ currentTarget }) => currentTarget.select()}
      />
      <div>
        <Button kind="primary" disabled={!code} onClick={() => code && copy(code, "The HTML")}>
          Copy
        </Button>
      </div>
    </>
  );
}
