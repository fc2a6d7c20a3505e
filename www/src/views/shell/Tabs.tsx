import { tab } from "../../state/view";
import { Lazy } from "../../ui";
import { offeredTabs } from "../tabs";

/** In pixels. An exercise's goal takes room from its views, so one that is chosen may have to come up into sight. */
const LEAST_ROOM = 240;

function choose(id: string) {
  tab.value = id;
  const [panel, bar] = [document.getElementById("tab-panel"), document.querySelector(".goal")];
  if (panel && bar && bar.getBoundingClientRect().top - panel.getBoundingClientRect().top < LEAST_ROOM)
    panel.scrollIntoView({ block: "center" });
}

export function Tabs() {
  const offered = offeredTabs();
  const open = offered.find(({ id }) => id === tab.value) ?? offered[0];
  if (!open) return null;

  function onKeyDown(event: KeyboardEvent, at: number) {
    const to = { ArrowRight: (at + 1) % offered.length, ArrowLeft: at - 1, Home: 0, End: -1 }[event.key];
    const next = to === undefined ? undefined : offered.at(to);
    if (!next) return;
    event.preventDefault();
    event.stopPropagation();
    tab.value = next.id;
    document.getElementById(`tab-${next.id}`)?.focus();
  }

  return (
    <section class="tabs" aria-label="Views">
      <div role="tablist" aria-label="Views">
        {offered.map(({ id, label }, at) => (
          <button
            key={id}
            id={`tab-${id}`}
            type="button"
            role="tab"
            aria-selected={id === open.id}
            aria-controls="tab-panel"
            tabIndex={id === open.id ? 0 : -1}
            onClick={() => choose(id)}
            onKeyDown={(event) => onKeyDown(event, at)}
          >
            {label}
          </button>
        ))}
      </div>
      <div id="tab-panel" role="tabpanel" aria-labelledby={`tab-${open.id}`}>
        <Lazy key={open.id} load={open.load} props={{}} />
      </div>
    </section>
  );
}
