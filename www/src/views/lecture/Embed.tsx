import { useEffect, useState } from "preact/hooks";
import { linkFragment, openedLink } from "../../state/links";
import { source } from "../../state/program";
import { run } from "../../state/run";
import { tab, verdictHidden } from "../../state/view";
import { useClicker } from "./clicker";
import { Slide, ViewMenu } from "./Slide";

/** Packing a long run at every step of Play would slow it down. */
const SETTLE_MS = 150;

/** The page inside another page's frame. */
export function Embed() {
  const program = openedLink.value?.program;
  if (!program) {
    return (
      <p class="embed-empty">
        This frame's link holds no program that can be shown here.{" "}
        <WayOut fragment={location.hash.slice(1)} />
      </p>
    );
  }
  return (
    <Slide kind="embed" large={program.lecture}>
      {program.lecture && <Clicker />}
      <ViewMenu />
      <WayOutFromHere />
    </Slide>
  );
}

function Clicker() {
  useClicker();
  return null;
}

function WayOut({ fragment }: { fragment: string }) {
  return (
    <a
      class="embed-out"
      href={`${location.href.split(/[?#]/)[0]}#${fragment}`}
      target="_blank"
      rel="noopener"
    >
      Open in busywait
    </a>
  );
}

/** It takes the visitor's edits and steps along. */
function WayOutFromHere() {
  const [fragment, setFragment] = useState(location.hash.slice(1));
  useEffect(() => {
    // A run too long for a link leaves the last one that could be made.
    const timer = setTimeout(() => linkFragment().then(setFragment, () => {}), SETTLE_MS);
    return () => clearTimeout(timer);
  }, [source.value, run.value, tab.value, verdictHidden.value]);
  return <WayOut fragment={fragment} />;
}
