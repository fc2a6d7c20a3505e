import { serve } from "./server.js";

// The port stays the same if it can, because the browser keeps drafts for each address.
const site = await serve({ base: "/", port: Number(process.env.PORT ?? 8420) }).catch(() =>
  serve({ base: "/" }),
);
console.log(`The playground is at ${site.url} (Ctrl-C stops it)`);
