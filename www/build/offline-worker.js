// The service worker. The build puts `VERSION`, `ENTRY` and `HASHES` in front of it.

/** Tabs that were open during an update go on loading their own version's files. */
const VERSIONS_KEPT = 3;

// Several copies of the site may share one origin.
const PREFIX = `busywait ${self.registration.scope} `;
/** The first release checked no hashes, so a cache without this word in its name may be damaged. */
const CHECKED = `${PREFIX}checked `;
const CURRENT = CHECKED + VERSION;

async function isWhole(file, blob) {
  // Hosts add their own lines to a page, so it only has to be complete and of this version.
  if (file === "index.html") {
    const html = await blob.text();
    return html.includes(ENTRY) && html.includes("</html>");
  }
  const digest = await crypto.subtle.digest("SHA-256", await blob.arrayBuffer());
  return btoa(String.fromCharCode(...new Uint8Array(digest))) === HASHES[file];
}

async function fetchWhole(file) {
  // The second try goes past the browser's own cache, which may hold half of the file.
  for (const cache of ["no-cache", "reload"]) {
    const response = await fetch(file, { cache });
    const blob = await response.blob();
    const headers = { "content-type": response.headers.get("content-type") ?? "" };
    // A copy, because a response that was redirected may not answer a navigation.
    if (response.ok && (await isWhole(file, blob))) return new Response(blob, { headers });
  }
  throw new Error(`${file} is missing, incomplete or of another version`);
}

/** Stores all of a version or none of it, so that a half-finished upload never replaces a working site. */
async function install() {
  const files = Object.keys(HASHES);
  const responses = await Promise.all(files.map(fetchWhole));
  const cache = await caches.open(CURRENT);
  await Promise.all(files.map((file, index) => cache.put(file, responses[index])));
  await self.skipWaiting();
}

/** The oldest first. */
async function olderCaches() {
  return (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CURRENT);
}

/** Reloads tabs that a damaged cache has left blank. A page that has started has a worker, and is left alone. */
async function reloadBlankTabs() {
  const workers = await self.clients.matchAll({ type: "worker", includeUncontrolled: true });
  if (workers.length > 0) return;
  for (const tab of await self.clients.matchAll({ type: "window" })) {
    const address = new URL(tab.url);
    // Going to the same address would only scroll to its fragment.
    if (address.hash) address.searchParams.append("updated", "");
    // Not awaited, because the page cannot load until this worker is active.
    tab.navigate(address.href).catch(() => {});
  }
}

async function activate() {
  const older = await olderCaches();
  await Promise.all(older.slice(0, 1 - VERSIONS_KEPT).map((name) => caches.delete(name)));
  await self.clients.claim();
  if (older.length > 0 && !older.at(-1).startsWith(CHECKED)) await reloadBlankTabs();
}

async function answer(request, path) {
  const file = path || "index.html";
  // A file of this version comes only from this version's cache. Any other is asked for by a tab that is older.
  for (const cacheName of Object.hasOwn(HASHES, file) ? [CURRENT] : (await olderCaches()).reverse()) {
    const kept = await caches.match(self.registration.scope + file, { cacheName });
    if (kept) return kept;
  }
  return fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const address = origin + pathname;
  if (event.request.method !== "GET" || !address.startsWith(self.registration.scope)) return;
  event.respondWith(answer(event.request, address.slice(self.registration.scope.length)));
});
