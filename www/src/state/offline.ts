import { notify } from "./notices";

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
  const workers = serviceWorkers();
  if (!workers?.controller) return;
  workers.addEventListener("controllerchange", () => {
    notify("A new version of busywait will open the next time you load the page.", {
      action: { label: "Load it now", run: () => location.reload() },
    });
  });
}
