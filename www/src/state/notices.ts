import { signal } from "@preact/signals";

interface Notice {
  text: string;
  /** A problem stays until it is dismissed. */
  problem?: boolean;
  action?: { label: string; run(): void };
}

const SHOWN_MS = 6000;

export const notices = signal<Notice[]>([]);

/** Shows a short message at the foot of the page. */
export function notify(text: string, options: Omit<Notice, "text"> = {}) {
  const notice = { text, ...options };
  notices.value = [...notices.peek().filter((other) => other.text !== text), notice].slice(-3);
  if (!notice.problem) setTimeout(() => dismiss(notice), notice.action ? 2 * SHOWN_MS : SHOWN_MS);
}

export function reportProblem(error: Error) {
  notify(error.message, { problem: true });
}

/** Takes away the notice with this text, once what it offers can no longer be done. */
export function withdraw(text: string) {
  notices.value = notices.peek().filter((other) => other.text !== text);
}

export function dismiss(notice: Notice) {
  notices.value = notices.peek().filter((other) => other !== notice);
}

export const announcement = signal("");

/** Has screen readers say something that is not shown. */
export function announce(text: string) {
  // The same text twice would not be read again.
  announcement.value = text === announcement.peek() ? `${text}\u00a0` : text;
}
