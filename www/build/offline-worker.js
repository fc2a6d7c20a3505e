// The service worker. The build puts `VERSION`, `ENTRY` and `FILES` in front of it.

/** Tabs that were open during an update go on loading their own version's files. */
const VERSIONS_KEPT = 3;

// Several copies of the site may share one origin.
const PREFIX = `busywait ${self.registration.scope} `;
const CURRENT = PREFIX + VERSION;

/** Stores all of a version or none of it, so that a half-finished upload never replaces a working site. */
async function install() {
  const fetched = await Promise.all(
    FILES.map(async (file) => {
      const response = await fetch(file, { cache: "no-cache" });
      if (!response.ok) throw new Error(`${file} is missing`);
      // A copy, because a response that was redirected may not answer a navigation.
      return [
        file,
        new Response(await response.blob(), {
          headers: { "content-type": response.headers.get("content-type") ?? "" },
        }),
      ];
    }),
  );
  for (const [file, response] of fetched) {
    const isPage = file === "index.html";
    const wrong = isPage
      ? !(await response.clone().text()).includes(ENTRY)
      : response.headers.get("content-type").includes("text/html");
    if (wrong) throw new Error(`${file} is not of this version`);
  }
  await caches.delete(CURRENT);
  const cache = await caches.open(CURRENT);
  await Promise.all(fetched.map(([file, response]) => cache.put(file, response)));
  await self.skipWaiting();
}

async function activate() {
  const older = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CURRENT);
  await Promise.all(older.slice(0, 1 - VERSIONS_KEPT).map((name) => caches.delete(name)));
  await self.clients.claim();
}

async function answer(request, path) {
  const isPage = path === "" || path === "index.html";
  // Assets are named by their content, so any version's copy will do.
  const kept = await (isPage ? caches.match("index.html", { cacheName: CURRENT }) : caches.match(request));
  return kept ?? fetch(request);
}

self.addEventListener("install", (event) => event.waitUntil(install()));
self.addEventListener("activate", (event) => event.waitUntil(activate()));
self.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const address = origin + pathname;
  if (event.request.method !== "GET" || !address.startsWith(self.registration.scope)) return;
  event.respondWith(answer(event.request, address.slice(self.registration.scope.length)));
});
