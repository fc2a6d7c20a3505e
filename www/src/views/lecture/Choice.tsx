interface Props {
  label: string;
  checked: boolean;
  onChange(checked: boolean): void;
}

export function Choice({ label, checked, onChange }: Props) {
  return (
    <label class="share-choice">
      <input
        type="checkbox"
        checked={checked}
        onChange={({ currentTarget }) => onChange(currentTarget.checked)}
      />
      {label}
    </label>
  );
}
