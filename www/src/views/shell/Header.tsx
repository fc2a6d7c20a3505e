import { screen } from "../../state/view";
import { Button } from "../../ui";
import { screens } from "../screens";

function ScreenButtons({ side }: { side: "left" | "right" }) {
  return screens
    .filter(({ button }) => button?.side === side)
    .map(({ id, button }) => (
      <Button
        key={id}
        kind="quiet"
        aria-current={screen.value === id && "page"}
        onClick={() => (screen.value = id)}
      >
        {button?.label}
      </Button>
    ));
}

export function Header() {
  return (
    <header class="header">
      <h1>busywait</h1>
      <nav aria-label="Main">
        <ScreenButtons side="left" />
        <span class="header-gap" />
        <ScreenButtons side="right" />
      </nav>
    </header>
  );
}
