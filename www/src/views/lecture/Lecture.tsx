import { useState } from "preact/hooks";
import { screen } from "../../state/view";
import { forgetLink } from "../../state/work";
import { Button, Lazy, Menu, MenuItem } from "../../ui";
import { Share } from "../shell/Share";
import { blank, toggleFullScreen, useClicker } from "./clicker";
import { resize } from "./fit";
import { Slide, ViewMenu } from "./Slide";

const loadQr = async () => (await import("./QrCode")).QrDialog;

function leave() {
  if (document.fullscreenElement) toggleFullScreen();
  // Or a reload would start the lecture again.
  forgetLink();
  screen.value = undefined;
}

export function Lecture() {
  const [dialog, setDialog] = useState<"qr" | "share">();
  const [options, showOptions] = useState(false);
  const onClose = () => setDialog(undefined);
  useClicker();
  return (
    <>
      <Slide kind="lecture" large options={options} canHide>
        <ViewMenu />
        <Button kind="quiet" aria-haspopup="dialog" onClick={() => setDialog("qr")}>
          QR code
        </Button>
        <Menu label="More">
          <MenuItem label="Full screen" detail="F, or a clicker's start button" onSelect={toggleFullScreen} />
          <MenuItem label="Larger type" detail="+" onSelect={() => resize(1)} />
          <MenuItem label="Smaller type" detail="−" onSelect={() => resize(-1)} />
          <MenuItem
            label={options ? "Hide the run's options" : "Show the run's options"}
            detail="The scheduler, ghost steps by hand, and the speed"
            onSelect={() => showOptions(!options)}
          />
          <MenuItem
            label="Share"
            detail="A link that opens this lecture"
            onSelect={() => setDialog("share")}
          />
        </Menu>
        <Button kind="quiet" onClick={leave}>
          Leave
        </Button>
      </Slide>
      {dialog === "qr" && <Lazy load={loadQr} props={{ onClose }} />}
      {dialog === "share" && <Share onClose={onClose} way="Lecture" />}
      {blank.value && (
        <button
          type="button"
          class="slide-blank"
          aria-label="Show the lecture again"
          onClick={() => (blank.value = false)}
        />
      )}
    </>
  );
}
