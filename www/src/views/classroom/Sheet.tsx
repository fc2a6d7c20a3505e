import { quick } from "../../engine";
import { courseOf } from "../../state/classroom/progress";
import { rememberSheet } from "../../state/classroom/sheets";
import { openedLink } from "../../state/links";
import { useLoaded } from "../../ui";
import { Course } from "./Course";
import { Waiting } from "./parts";

async function open(text: string) {
  const sheet = await quick.call("openSheet", [text]);
  rememberSheet(sheet);
  return courseOf(sheet);
}

/** The sheet that a link or a file holds. */
export function Sheet() {
  const text = openedLink.value?.text ?? "";
  const course = useLoaded(() => open(text), [text]);
  if (!course || course instanceof Error) return <Waiting error={course} what="This sheet" />;
  return <Course course={course} />;
}
