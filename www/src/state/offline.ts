import { computed, effect, signal } from "@preact/signals";
import { notify, withdraw } from "./notices";
import { screen } from "./view";

const UPDATED = "A new version of busywait will open the next time you load the page.";

/** Plain http, a sandboxed frame and blocked storage have no service workers. The page works without. */
function serviceWorkers(): ServiceWorkerContainer | undefined {
  try {
    return import.meta.env.MODE === "production" ? navigator.serviceWorker : undefined;
  } catch {
    return undefined;
  }
}

/** Has the browser keep the site, so that it opens without a network from now on. */
export function keepOffline() {
  serviceWorkers()
    ?.register("./offline.js")
    .catch(() => {});
}

export function announceUpdates() {
  // The service worker adds this to the address when it reloads a blank tab.
  const address = new URL(location.href);
  if (address.searchParams.has("updated")) {
    address.searchParams.delete("updated");
    history.replaceState(history.state, "", address);
  }

  const workers = serviceWorkers();
  if (!workers?.controller) return;
  const isUpdated = signal(false);
  workers.addEventListener("controllerchange", () => (isUpdated.value = true));
  const isDue = computed(() => isUpdated.value && screen.value !== "lecture");
  // In a lecture the notice would cover the slide, so it waits.
  effect(() => {
    if (isDue.value) notify(UPDATED, { action: { label: "Load it now", run: () => location.reload() } });
    else withdraw(UPDATED);
  });
}
