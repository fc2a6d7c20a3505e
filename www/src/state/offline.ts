import { notify } from "./notices";

/** Has the browser keep the site, so that it opens without a network from now on. */
export function keepOffline() {
  if (import.meta.env.MODE !== "production") return;
  try {
    const workers = navigator.serviceWorker;
    const isUpdate = Boolean(workers.controller);
    workers.addEventListener("controllerchange", () => {
      if (!isUpdate) return;
      notify("A new version of busywait will open the next time you load the page.", {
        action: { label: "Load it now", run: () => location.reload() },
      });
    });
    workers.register("./offline.js").catch(() => {});
  } catch {
    // Plain http, a sandboxed frame and blocked storage have no service workers. The page works without.
  }
}
