/**
 * Where links lead: the site's public address if one was set when it was built, or else this page.
 * A file on a disk has no address that others could open.
 */
export function publicAddress(): string | undefined {
  const configured: string = import.meta.env.BUSYWAIT_URL ?? "";
  if (configured) return configured;
  return location.protocol.startsWith("http") ? location.origin + location.pathname : undefined;
}

/** Whether an address leads only to this computer. */
export function isLocal(address: string) {
  return /^(localhost|127\.\d+\.\d+\.\d+|\[::1\])$/.test(new URL(address).hostname);
}
