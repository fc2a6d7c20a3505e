import { threadColour } from "../../ui";

/** A thread that a sentence speaks of, in its colour. */
export function ThreadName({ id }: { id: number }) {
  return <b style={{ color: threadColour(id) }}>thread {id}</b>;
}
