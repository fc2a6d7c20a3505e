import type { Verdict } from "../../engine";

const PATHS = {
  good: "M3 8.5l3.200 3.200L13 4.500",
  bad: "M4 4l8 8M12 4l-8 8",
  doubtful: "M8 3v6M8 12.500v.010",
  pending: "M3 8h.010M8 8h.010M13 8h.010",
};

/** A tick, a cross, a warning or three dots. Without a label it only repeats the words beside it. */
export function Sign({ tone, label }: { tone: Verdict["tone"]; label?: string }) {
  return (
    <svg class="sign" viewBox="0 0 16 16" role="img" aria-label={label} aria-hidden={!label}>
      <path d={PATHS[tone]} />
    </svg>
  );
}
