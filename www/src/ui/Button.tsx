import type { ComponentProps } from "preact";

type Props = Omit<ComponentProps<"button">, "class"> & {
  /** A screen has one primary button: the obvious thing to press. */
  kind?: "primary" | "quiet";
  small?: boolean;
  class?: string;
};

export function Button({ kind, small, class: more, ...rest }: Props) {
  const classes = ["button", kind, small && "small", more].filter(Boolean).join(" ");
  return <button type="button" class={classes} {...rest} />;
}
