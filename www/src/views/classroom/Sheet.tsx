import { openSheet } from "../../state/classroom/sheets";
import { openedLink } from "../../state/links";
import { notify } from "../../state/notices";
import { useLoaded } from "../../ui";
import { Course } from "./Course";
import { Waiting } from "./parts";

async function open(text: string) {
  const { course, isCorrected } = await openSheet(text);
  if (isCorrected) notify("This is another version of the sheet. Your answers were kept, and judged again.");
  return course;
}

/** The sheet that a link or a file holds. */
export function Sheet() {
  const text = openedLink.value?.text ?? "";
  const course = useLoaded(() => open(text), [text]);
  if (!course || course instanceof Error) return <Waiting error={course} what="This sheet" />;
  return <Course course={course} />;
}
