import "./shell.css";
import { arriving } from "../../state/links";
import { embedded, screen } from "../../state/view";
import { isWelcome } from "../../state/work";
import { Lazy } from "../../ui";
import { screens } from "../screens";
import { Verdict } from "../verdict/Verdict";
import { Header } from "./Header";
import { Loading } from "./Loading";
import { Notices } from "./Notices";
import { HowToRead, Suggestions, Welcome } from "./Welcome";
import { RunAndViews, Workspace } from "./Workspace";

function Playground() {
  const below = (
    <>
      <Verdict />
      {isWelcome.value && <HowToRead />}
    </>
  );
  const beside = (
    <>
      <RunAndViews />
      {isWelcome.value && <Suggestions />}
    </>
  );
  return <Workspace below={below} beside={beside} />;
}

export function App() {
  const open = screens.find(({ id }) => id === (embedded ? "embed" : screen.value));
  const content = open ? <Lazy key={open.id} load={open.load} props={{}} /> : <Playground />;
  return (
    <>
      {!open?.bare && <Header />}
      <Loading />
      {!open && !arriving.value && isWelcome.value && <Welcome />}
      <main aria-busy={arriving.value}>{!arriving.value && content}</main>
      <Notices />
    </>
  );
}
