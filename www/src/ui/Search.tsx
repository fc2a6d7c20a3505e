import { useLayoutEffect, useRef } from "preact/hooks";

/** Whether each word of the query is somewhere in the texts, in any letter case. */
export function matches(query: string, ...texts: string[]) {
  const plain = (text: string) => text.toLowerCase().replaceAll("’", "'");
  const all = plain(texts.join("\n"));
  return plain(query)
    .split(/\s+/)
    .every((word) => all.includes(word));
}

interface Props {
  label: string;
  value: string;
  onChange(query: string): void;
  /** Whether it takes the focus when it appears. It never does on a touch screen, whose keyboard would cover the list. */
  focused?: boolean;
}

export function Search({ label, value, onChange, focused }: Props) {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    // A dialog around it opens only after this effect.
    if (focused && !matchMedia("(pointer: coarse)").matches) queueMicrotask(() => field.current?.focus());
  }, [focused]);
  return (
    <input
      ref={field}
      type="search"
      class="search"
      aria-label={label}
      placeholder={label}
      value={value}
      onInput={({ currentTarget }) => onChange(currentTarget.value)}
    />
  );
}
