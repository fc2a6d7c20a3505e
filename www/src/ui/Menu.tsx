import type { ComponentChildren } from "preact";
import { useId } from "preact/hooks";
import { Button } from "./Button";
import { Prose } from "./Prose";
import { usePopover } from "./popover";

function items(menu: HTMLElement | null) {
  return [...(menu?.querySelectorAll<HTMLElement>("[role=menuitem]") ?? [])];
}

interface Props {
  label: string;
  small?: boolean;
  children: ComponentChildren;
}

export function Menu({ label, small, children }: Props) {
  const { open, button, panel } = usePopover<HTMLDivElement>();

  function onKeyDown(event: KeyboardEvent) {
    const all = items(panel.ref.current);
    const at = all.indexOf(document.activeElement as HTMLElement);
    const to = { ArrowDown: (at + 1) % all.length, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (event.key === "Tab") panel.ref.current?.hidePopover();
    event.stopPropagation();
    if (to === undefined) return;
    event.preventDefault();
    all.at(to)?.focus();
  }

  return (
    <>
      <Button kind="quiet" small={small} aria-haspopup="menu" {...button}>
        {label}
        <span class="chevron" />
      </Button>
      <div
        class="popover menu"
        role="menu"
        aria-label={label}
        {...panel}
        onKeyDown={onKeyDown}
        onToggle={(event) => event.newState === "open" && items(panel.ref.current)[0]?.focus()}
      >
        {open && children}
      </div>
    </>
  );
}

export function MenuGroup({ label, children }: { label: string; children: ComponentChildren }) {
  return (
    <div role="group" aria-label={label}>
      <div class="caption" aria-hidden="true">
        {label}
      </div>
      {children}
    </div>
  );
}

export function MenuItem({ label, detail, onSelect }: { label: string; detail?: string; onSelect(): void }) {
  const id = useId();
  return (
    <button
      type="button"
      role="menuitem"
      class="menu-item"
      aria-label={label}
      aria-describedby={detail && id}
      onClick={(event) => {
        event.currentTarget.closest<HTMLElement>("[popover]")?.hidePopover();
        onSelect();
      }}
    >
      {label}
      {detail && (
        <span id={id} class="small muted">
          <Prose text={detail} />
        </span>
      )}
    </button>
  );
}
