import "./ui/tokens.css";
import "./ui/base.css";
import "./ui/controls.css";
import { render } from "preact";
import { App } from "./views/shell/App";

render(<App />, document.getElementById("app") ?? document.body);
