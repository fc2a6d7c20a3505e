import "./ui/tokens.css";
import "./ui/base.css";
import "./ui/controls.css";
import { render } from "preact";
import { quick } from "./engine";
import { startKeepingPlace } from "./state/classroom/place";
import { startOpeningLinks } from "./state/links";
import { keepOffline } from "./state/offline";
import { startOpeningFiles } from "./state/open";
import { startJudging } from "./state/verdict";
import { embedded } from "./state/view";
import { startKeepingWork } from "./state/work";
import { App } from "./views/shell/App";

startKeepingWork();
if (!embedded) startKeepingPlace();
startOpeningLinks();
startOpeningFiles();
startJudging();
render(<App />, document.getElementById("app") ?? document.body);

// The rest of the site is fetched only once the first screen has what it needs.
if (!embedded) void quick.call("isLink", [""]).then(() => setTimeout(keepOffline, 500), reportError);
