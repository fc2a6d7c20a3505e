import { useState } from "preact/hooks";
import { goTo } from "../../state/navigation";
import { screen } from "../../state/view";
import { Button, Lazy, type Loader } from "../../ui";
import { screens } from "../screens";

const loadExamples = async () => (await import("./Examples")).loadDialog();
const loadShare = async () => (await import("./Share")).Share;
const loadHelp = async () => (await import("./Help")).Help;

function DialogButton({ label, load }: { label: string; load: Loader<{ onClose(): void }> }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button kind="quiet" aria-haspopup="dialog" onClick={() => setOpen(true)}>
        {label}
      </Button>
      {open && <Lazy load={load} props={{ onClose: () => setOpen(false) }} />}
    </>
  );
}

function ScreenButton({ id, label, bare }: { id?: string; label: string; bare?: boolean }) {
  function open() {
    // A lecture keeps its link in the address, so that a reload finds its run again.
    if (bare) screen.value = id;
    // Pressed again, the button leads from an exercise back to the list.
    else goTo(screen.value === id ? { place: undefined } : { screen: id });
  }
  return (
    <Button kind="quiet" aria-current={screen.value === id && "page"} onClick={open}>
      {label}
    </Button>
  );
}

function ScreenButtons({ side }: { side: "left" | "right" }) {
  return screens.map(
    ({ id, button, bare }) =>
      button?.side === side && <ScreenButton key={id} id={id} label={button.label} bare={bare} />,
  );
}

export function Header() {
  const inPlayground = screen.value === undefined;
  return (
    <header class="header">
      <h1>busywait</h1>
      <nav aria-label="Main">
        {inPlayground ? (
          <DialogButton label="Examples" load={loadExamples} />
        ) : (
          <ScreenButton label="Playground" />
        )}
        <ScreenButtons side="left" />
        <span class="header-gap" />
        {inPlayground && <DialogButton label="Share" load={loadShare} />}
        {inPlayground && <ScreenButtons side="right" />}
        <DialogButton label="Help" load={loadHelp} />
      </nav>
    </header>
  );
}
