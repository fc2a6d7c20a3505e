import "./examples.css";
import { useId, useState } from "preact/hooks";
import { type Example, examples, loadExamples } from "../../state/examples";
import { openExample, openedExample } from "../../state/work";
import { Dialog, Prose, plural, Segmented } from "../../ui";
import { matches, Search } from "../../ui/Search";

/** The examples that match, the best first: by title, then by group or description, then by program. */
function search(query: string) {
  const rank = ({ title, group, watch, source }: Example) =>
    [[title], [title, group, watch], [title, group, watch, source]].findIndex((texts) =>
      matches(query, ...texts),
    );
  return examples.value.filter((example) => rank(example) >= 0).sort((a, b) => rank(a) - rank(b));
}

function Examples({ onClose }: { onClose(): void }) {
  const groups = [...new Set(examples.value.map(({ group }) => group))];
  const [group, setGroup] = useState(openedExample()?.group ?? groups[0]);
  const [query, setQuery] = useState("");
  const isSearch = query.trim() !== "";
  const listed = isSearch ? search(query) : examples.value.filter((example) => example.group === group);

  function open(example: Example) {
    onClose();
    openExample(example);
  }
  function onSubmit(event: Event) {
    event.preventDefault();
    if (isSearch && listed[0]) open(listed[0]);
  }
  function chooseGroup(chosen: string | undefined) {
    setGroup(chosen);
    setQuery("");
  }

  return (
    <Dialog title="Examples" wide onClose={onClose}>
      <div class="examples">
        <form onSubmit={onSubmit}>
          <Search label="Search the examples" value={query} onChange={setQuery} focused />
        </form>
        <Segmented
          label="Group"
          value={isSearch ? undefined : group}
          options={groups.map((value) => ({ value, label: value }))}
          onChange={chooseGroup}
        />
        <div class="examples-found" key={isSearch ? query : group}>
          <p role="status" class="small muted">
            {isSearch &&
              (listed.length > 0 ? plural(listed.length, "example") : "No example has all of these words.")}
          </p>
          <ul aria-label="Examples">
            {listed.map((example) => (
              <Entry key={example.id} example={example} withGroup={isSearch} onOpen={() => open(example)} />
            ))}
          </ul>
        </div>
      </div>
    </Dialog>
  );
}

function Entry({ example, withGroup, onOpen }: { example: Example; withGroup: boolean; onOpen(): void }) {
  const id = useId();
  return (
    <li>
      <button
        type="button"
        class="menu-item"
        aria-label={example.title}
        aria-describedby={id}
        aria-current={example === openedExample()}
        onClick={onOpen}
      >
        {example.title}
        <span id={id} class="small muted">
          {withGroup && `${example.group} · `}
          <Prose text={example.watch} />
        </span>
      </button>
    </li>
  );
}

export async function loadDialog() {
  await loadExamples();
  return Examples;
}
