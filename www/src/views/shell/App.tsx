import "./shell.css";
import { arriving } from "../../state/links";
import { embedded, screen } from "../../state/view";
import { Lazy } from "../../ui";
import { screens } from "../screens";
import { Header } from "./Header";
import { Loading } from "./Loading";
import { Notices } from "./Notices";
import { Workspace } from "./Workspace";

export function App() {
  const open = screens.find(({ id }) => id === (embedded ? "embed" : screen.value));
  const content = open ? <Lazy key={open.id} load={open.load} props={{}} /> : <Workspace />;
  return (
    <>
      {!open?.bare && <Header />}
      <Loading />
      <main aria-busy={arriving.value}>{!arriving.value && content}</main>
      <Notices />
    </>
  );
}
