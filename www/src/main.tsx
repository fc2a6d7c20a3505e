import "./ui/tokens.css";
import "./ui/base.css";
import "./ui/controls.css";
import { effect } from "@preact/signals";
import { render } from "preact";
import { warmUp } from "./engine";
import { startKeepingPlace } from "./state/classroom/place";
import { startOpeningLinks } from "./state/links";
import { startFollowingHistory } from "./state/navigation";
import { announceUpdates, keepOffline } from "./state/offline";
import { startOpeningFiles } from "./state/open";
import { parsed } from "./state/program";
import { startKeepingPresentation } from "./state/reload";
import { startJudging } from "./state/verdict";
import { embedded, screen } from "./state/view";
import { startKeepingWork } from "./state/work";
import { App } from "./views/shell/App";

const QUIET_MS = 1500;

function start() {
  const isResumed = startKeepingWork();
  if (!embedded) startKeepingPlace();
  startFollowingHistory();
  startOpeningLinks(startKeepingPresentation(isResumed));
  startOpeningFiles();
  startJudging();
  render(<App />, document.getElementById("app") ?? document.body);

  // The rest of the site is fetched only once the first screen has what it needs.
  const stopWaiting = effect(() => {
    if (!parsed.value && screen.value === undefined) return;
    queueMicrotask(() => stopWaiting());
    setTimeout(async () => {
      await warmUp();
      if (!embedded) keepOffline();
    }, QUIET_MS);
  });
  if (!embedded) announceUpdates();
}

// The script in index.html marks its message if this browser cannot run the page.
const message = document.getElementById("start");
if (!message?.dataset.unsupported) {
  start();
  message?.remove();
}
