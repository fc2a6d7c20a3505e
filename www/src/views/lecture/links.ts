import { useEffect, useState } from "preact/hooks";
import type { SharedProgram } from "../../engine";
import { linkFragment } from "../../state/links";

/** The fragment of a link to what is on show, but for these changes. Undefined while it is being made. */
export function useFragment(changes: Partial<SharedProgram>, choices: unknown[]) {
  const key = JSON.stringify(choices);
  const [made, setMade] = useState<{ key: string; fragment: string | Error }>();
  useEffect(() => {
    const keep = (fragment: string | Error) => setMade({ key, fragment });
    linkFragment(changes).then(keep, keep);
  }, [key]);
  return made?.key === key ? made.fragment : undefined;
}
