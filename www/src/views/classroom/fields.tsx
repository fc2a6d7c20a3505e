// The fields of the author's form.

import { useLoaded } from "../../ui";

const PAUSE_MS = 250;

interface Props {
  label: string;
  value: string;
  onChange(value: string): void;
}

/** With `rows`, it takes several lines. */
export function Field({
  label,
  onChange,
  narrow,
  rows,
  ...shown
}: Props & { narrow?: boolean; rows?: number; placeholder?: string }) {
  const onInput = (event: { currentTarget: { value: string } }) => onChange(event.currentTarget.value);
  return rows ? (
    <label class="field">
      {label}
      <textarea rows={rows} onInput={onInput} {...shown} />
    </label>
  ) : (
    <label class={narrow ? "field narrow" : "field grows"}>
      {label}
      <input onInput={onInput} {...shown} />
    </label>
  );
}

export function CodeField({ label, value, onChange, onPaste }: Props & { onPaste?(): void }) {
  return (
    <label class="field">
      {label}
      <textarea
        class="listing"
        rows={Math.min(value.split("\n").length + 1, 24)}
        spellcheck={false}
        autocapitalize="off"
        value={value}
        onInput={(event) => onChange(event.currentTarget.value)}
        onPaste={onPaste}
      />
    </label>
  );
}

/** `useLoaded` for work that searches a program, and so waits for a pause in the typing. */
export function useAfterTyping<T>(load: (abandoned: AbortSignal) => Promise<T>, inputs: unknown[]) {
  return useLoaded(async (abandoned) => {
    await new Promise((resume) => setTimeout(resume, PAUSE_MS));
    return load(abandoned);
  }, inputs);
}
