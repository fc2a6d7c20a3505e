import "./shell.css";
import { screen } from "../../state/view";
import { Lazy } from "../../ui";
import { screens } from "../screens";
import { Header } from "./Header";
import { Notices } from "./Notices";
import { Workspace } from "./Workspace";

export function App() {
  const open = screens.find(({ id }) => id === screen.value);
  return (
    <>
      {!open?.bare && <Header />}
      <main>{open ? <Lazy key={open.id} load={open.load} props={{}} /> : <Workspace />}</main>
      <Notices />
    </>
  );
}
